import { html } from 'hono/html';
import { counts, type Finding } from '../../core/finding.ts';
import type { Report, Snippet } from '../../core/report.ts';
import { plural, shortSha } from '../../core/words.ts';
import { encodePath, printable } from '../escape.ts';
import {
  blockerLines,
  EXCLUSIONS,
  headline,
  locationOf,
  noteLines,
  notReviewedInOrder,
  rulingSentence,
} from '../wording.ts';
import { dataTable, type Html, page, richText } from './page.ts';

export interface RunView {
  repository: string;
  repositoryUrl: string;
  /** Null for a merge group. */
  number: number | null;
  headSha: string;
  createdAt: Date;
  /** Why there is no report, or else the report. */
  report: Report | string;
  snippets: Record<string, Snippet>;
}

const MAX_LISTED = 500;

export function runPage(view: RunView): Html {
  const { repository, repositoryUrl, number, headSha, createdAt, report } = view;
  const subject = number === null ? `${repository}, merge group` : `${repository}#${number}`;
  const when = `${createdAt.toISOString().slice(0, 16).replace('T', ' ')} UTC`;
  const about = html`<p class="muted"><a href="${repositoryUrl}${number === null ? '' : `/pull/${number}`}">${subject}</a> at <code>${shortSha(headSha)}</code>, ${when}</p>`;
  if (typeof report === 'string') return page(subject, html`<h1>${report}</h1>${about}`);

  const ruling = rulingSentence(report);
  const notices = [...(ruling ? [ruling] : []), ...blockerLines(report), ...noteLines(report)];
  const section = (title: string, findings: Finding[]): Html | undefined =>
    findings.length === 0
      ? undefined
      : html`<h2>${title}</h2>${limited(findings, (finding) => findingCard(finding, view))}`;
  return page(
    subject,
    html`<h1 class="${report.verdict}">${headline(report)}</h1>${about}
${notices.length > 0 && html`<ul>${limited(notices, (notice) => html`<li>${richText(notice)}</li>`)}</ul>`}
${section('Open', report.findings.filter(counts))}
${section(
  'Flagged, dismissed, suppressed or fixed',
  report.findings.filter(({ status, confidence }) => status !== 'open' && confidence !== 'low'),
)}
${section(
  'Low confidence, and not counted',
  report.findings.filter(({ confidence }) => confidence === 'low'),
)}
<h2>Checks on ${plural(report.filesReviewed, 'file')}</h2>${checksTable(report)}${notReviewed(report)}`,
  );
}

function limited<T>(items: readonly T[], render: (item: T) => Html): Html {
  const more = items.length - MAX_LISTED;
  return html`${items.slice(0, MAX_LISTED).map(render)}${more > 0 && html`<p class="muted">…and ${plural(more, 'more', 'more')}.</p>`}`;
}

function findingCard(finding: Finding, { repositoryUrl, headSha, snippets }: RunView): Html {
  const { id, severity, status, rule, reason } = finding;
  const snippet = snippets[id];
  const place = printable(locationOf(finding));
  // A finding that has left the change has no place at this head.
  const heading =
    status === 'fixed'
      ? place
      : html`<a href="${repositoryUrl}/blob/${headSha}/${encodePath(finding.file)}#L${finding.line}">${place}</a>`;
  return html`<article class="panel" id="${id}">
<h3>${heading}</h3>
<p class="muted"><strong class="${severity}">${severity}</strong>${status !== 'open' && html` · <strong>${status}</strong>`} · <code>${rule}</code> · <code>${id}</code></p>
<p>${richText(finding.description)}</p>
${snippet && codeBlock(snippet, finding)}
${status === 'open' && html`<p>${richText(finding.suggestion)}</p>`}
${reason && html`<p class="reason">${richText(reason)}</p>`}
</article>`;
}

function codeBlock(snippet: Snippet, finding: Finding): Html {
  const rows = snippet.lines.map((text, index) => {
    const line = snippet.line + index;
    const row = html`<span class="number" aria-hidden="true">${line}</span>${printable(text)}`;
    return line >= finding.line && line <= finding.endLine ? html`<mark>${row}</mark>` : html`<span>${row}</span>`;
  });
  return html`<pre tabindex="0" role="region" aria-label="Code of finding ${finding.id}"><code>${rows}</code></pre>`;
}

function checksTable({ checks }: Report): Html {
  const order = ['failed', 'ran', 'skipped'];
  const rows = checks
    .toSorted((a, b) => order.indexOf(a.status) - order.indexOf(b.status))
    .map(({ id, status, reason, durationMs, tokens }) => [
      html`<code>${id}</code>`,
      html`<span class="${status === 'failed' ? 'fail' : status === 'skipped' ? 'muted' : ''}">${status}${reason && html`: ${richText(reason)}`}</span>`,
      durationMs,
      tokens,
    ]);
  return dataTable('Checks', ['Check', 'Result'], ['Time (ms)', 'Tokens'], rows);
}

function notReviewed(report: Report): Html | undefined {
  const files = notReviewedInOrder(report);
  if (files.length === 0) return undefined;
  const items = limited(
    files,
    ({ file, reason }) => html`<li><code>${printable(file)}</code>: ${EXCLUSIONS[reason]}</li>`,
  );
  return html`<details><summary>Not reviewed: ${plural(files.length, 'file')}</summary><ul>${items}</ul></details>`;
}
