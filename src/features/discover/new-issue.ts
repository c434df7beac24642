import { randomUUID } from 'node:crypto';
import type { Issue } from '../../adapters/github/issues.ts';
import { redact } from '../../core/redact.ts';
import type { Snapshot } from '../../core/snapshot.ts';
import { likelyFiles } from './likely-files.ts';
import { parseReport } from './report-text.ts';
import type { IssueStore, StoredIssue } from './store/issues.ts';

const DEFAULT_PRIORITY = 3;
const MIN_TEXT_LENGTH = 20;

export interface NewIssueContext {
  store: IssueStore;
  files: Snapshot;
  ignore: readonly string[];
  priority?: number;
}

export function isTooShort(text: string): boolean {
  return text.length < MIN_TEXT_LENGTH;
}

/** Stores text as an issue. `answer` is what its writer added when asked. */
export async function issueFromText(typed: string, answer: string, context: NewIssueContext): Promise<StoredIssue> {
  const fields = await reportFields(redact([typed, answer].filter(Boolean).join(': ')), context);
  const created_at = new Date().toISOString();
  const feedback = answer ? [{ type: 'clarification', stage: 'new', content: redact(answer), created_at }] : undefined;
  return context.store.put((issues) => {
    const prefix = `ISS-${created_at.slice(0, 10).replaceAll('-', '')}-`;
    const last = issues.reduce(
      (most, { id }) => (id.startsWith(prefix) ? Math.max(most, Number(id.slice(prefix.length)) || 0) : most),
      0,
    );
    const id = prefix + String(last + 1).padStart(3, '0');
    return { id, ...fields, source: 'text', feedback, discovery_key: randomUUID().replaceAll('-', ''), created_at };
  });
}

/** Stores a GitHub issue. Taking it in again refreshes its text, and keeps its status and priority. */
export async function issueFromGitHub(issue: Issue, url: string, context: NewIssueContext): Promise<StoredIssue> {
  const fields = await reportFields(redact(issue.body.replaceAll('\r\n', '\n')), context, issue.title);
  const now = new Date().toISOString();
  return context.store.put((issues) => {
    const earlier = issues.find(({ github_url }) => github_url?.toLowerCase() === url.toLowerCase());
    const plain = `GH-${issue.number}`;
    // The same number in another repository is another issue.
    const fresh = issues.some(({ id }) => id === plain) ? `${plain}-${url.split('/').slice(-4, -2).join('-')}` : plain;
    return {
      id: fresh,
      source: 'github',
      created_at: now,
      ...earlier,
      ...fields,
      status: earlier?.status ?? fields.status,
      priority: context.priority ?? earlier?.priority ?? fields.priority,
      labels: issue.labels,
      source_url: url,
      github_url: url,
      github_number: issue.number,
      updated_at: now,
    };
  });
}

async function reportFields(
  text: string,
  { files, ignore, priority = DEFAULT_PRIORITY }: NewIssueContext,
  title?: string,
) {
  const report = parseReport(text);
  return {
    title: title === undefined ? report.title : redact(title),
    status: 'registered',
    priority,
    context: text,
    expected_behavior: report.expected,
    actual_behavior: report.actual,
    steps: report.steps,
    affected_components:
      report.affects.length > 0 ? report.affects : await likelyFiles(`${title ?? ''}\n${text}`, files, ignore),
  };
}
