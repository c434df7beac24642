import { html } from 'hono/html';
import type { FailingJob, FindingsOfDay, QueueHealth, RuleRecord } from '../../core/overview.ts';
import { plural } from '../../core/words.ts';
import { printable } from '../escape.ts';
import { findingsChart } from './chart.ts';
import { dataTable, type Html, page } from './page.ts';

export interface OverviewView {
  queue: QueueHealth;
  jobs: FailingJob[];
  days: FindingsOfDay[];
  rules: RuleRecord[];
  ruleDays: number;
  /** Shows that a retry came from this page. */
  formToken: string;
}

export function overviewPage({ queue, jobs, days, rules, ruleDays, formToken }: OverviewView): Html {
  const figures = {
    Waiting: queue.waiting,
    Running: queue.running,
    Retrying: queue.retrying,
    Failed: queue.failed,
    'Longest wait': `${Math.round(queue.oldestWaitSeconds)} s`,
  };
  return page(
    'Overview',
    html`<h1>Overview</h1>
<h2>Queue</h2>
<dl>${Object.entries(figures).map(([name, value]) => html`<div class="panel"><dt class="muted">${name}</dt><dd>${value}</dd></div>`)}</dl>
<h2>Failed jobs</h2>
${jobs.length === 0 ? html`<p class="muted">None.</p>` : jobs.map((job) => jobCard(job, formToken))}
<h2>New findings</h2>
${findingsChart(days)}
<h2>Rules</h2>
<p class="muted">What became of each rule's findings in the last ${ruleDays} days. The share is of those fixed or dismissed. A rule that is dismissed more often than fixed is not earning its place.</p>
${rules.length === 0 ? html`<p class="muted">None yet.</p>` : rulesTable(rules)}`,
  );
}

function jobCard({ id, task, subject, attempts, isExhausted, error }: FailingJob, formToken: string): Html {
  return html`<form class="panel spread" method="post" action="overview">
<div><h3>${task} ${subject}</h3>
<p class="${isExhausted ? 'fail' : 'muted'}">${plural(attempts, 'attempt')}, ${isExhausted ? 'and none left' : 'and more to come'}</p>
<p><code>${printable(error)}</code></p></div>
<input type="hidden" name="token" value="${formToken}">
<button name="retry" value="${id}" aria-label="Retry ${task} ${subject}">Retry</button>
</form>`;
}

function rulesTable(rules: readonly RuleRecord[]): Html {
  const rows = rules.map(({ rule, found, fixed, dismissed, open }) => {
    const share = fixed + dismissed > 0 ? `${Math.round((100 * fixed) / (fixed + dismissed))}%` : '';
    return [
      html`<code>${rule}</code>`,
      found,
      fixed,
      dismissed,
      open,
      html`<span class="${dismissed > fixed ? 'fail' : ''}">${share}</span>`,
    ];
  });
  return dataTable('Rules', ['Rule'], ['Found', 'Fixed', 'Dismissed', 'Open', 'Share fixed'], rows);
}
