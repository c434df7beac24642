import { randomUUID } from 'node:crypto';
import { githubHosts } from '../../adapters/github/hosts.ts';
import type { Issue } from '../../adapters/github/issues.ts';
import { UserError } from '../../core/errors.ts';
import { redact } from '../../core/redact.ts';
import { isLoopback } from '../../core/urls.ts';
import type { IssueReference } from './action.ts';
import { parseIssueReference } from './action.ts';
import { likelyFiles } from './likely-files.ts';
import { parseReport } from './report-text.ts';
import type { DiscoverResult, Session } from './session.ts';
import type { StoredIssue } from './store/issues.ts';
import { showIssue } from './stored-issues.ts';

const DEFAULT_PRIORITY = 3;
const MIN_TEXT_LENGTH = 20;

/** Stores an issue from GitHub or from a text, and prints it. */
export async function recordIssue(input: string, session: Session): Promise<DiscoverResult> {
  const reference = parseIssueReference(input);
  const issue = await (reference ? issueFromGitHub(reference, session) : issueFromText(input, session));
  return showIssue(issue, session, 'new');
}

async function issueFromText(typed: string, session: Session): Promise<StoredIssue> {
  if (/^https?:\/\/\S+$/i.test(typed)) throw new UserError(`${typed} is not the address of a GitHub issue.`);
  const shouldAsk = session.ui.isInteractive && typed.length < MIN_TEXT_LENGTH;
  const answer = shouldAsk ? await session.ui.ask('What happens, and what did you expect instead? ') : '';
  if (!typed && !answer) throw new UserError('There is nothing to record. Describe the issue, or name one on GitHub.');

  const fields = await reportFields(redact([typed, answer].filter(Boolean).join(': ')), session);
  const created_at = new Date().toISOString();
  const feedback = answer ? [{ type: 'clarification', stage: 'new', content: redact(answer), created_at }] : undefined;
  return session.store.put((issues) => {
    const prefix = `ISS-${created_at.slice(0, 10).replaceAll('-', '')}-`;
    const numbers = issues.map(({ id }) => (id.startsWith(prefix) && Number(id.slice(prefix.length))) || 0);
    const last = numbers.reduce((most, number) => Math.max(most, number), 0);
    const id = prefix + String(last + 1).padStart(3, '0');
    return { id, ...fields, source: 'text', feedback, discovery_key: randomUUID().replaceAll('-', ''), created_at };
  });
}

async function fetchIssue({ number, url, repository }: IssueReference, { remote }: Session): Promise<[Issue, string]> {
  const { trackerOf } = await import('../../adapters/github/connect.ts');
  const { readIssue } = await import('../../adapters/github/issues.ts');
  // The token only goes to the server that the user set, whatever host the address names.
  const { serverUrl } = githubHosts(process.env);
  const server = new URL(serverUrl);
  if (url && url.host.replace(/^www\./, '') !== server.host && !isLoopback(server)) {
    const advice = 'If that is a GitHub, set GITHUB_SERVER_URL to it.';
    throw new UserError(`That issue is on ${url.host}, not ${server.host}. ${advice}`);
  }
  const tracker = trackerOf(repository ? { host: url?.hostname, path: repository } : remote);
  const name = `${tracker.owner}/${tracker.name}`;
  const issue = await readIssue(tracker, number);
  if (!issue) throw new UserError(`${name} has no issue #${number}. If the repository is private, set GITHUB_TOKEN.`);
  return [issue, `${serverUrl}/${name}/issues/${number}`];
}

/** Recording an issue again refreshes its text, and keeps its status and priority. */
async function issueFromGitHub(reference: IssueReference, session: Session): Promise<StoredIssue> {
  const [issue, url] = await fetchIssue(reference, session);
  const fields = await reportFields(redact(issue.body.replaceAll('\r\n', '\n')), session, issue.title);
  const now = new Date().toISOString();
  return session.store.put((issues) => {
    const earlier = issues.find(({ github_url }) => github_url?.toLowerCase() === url.toLowerCase());
    const plain = `GH-${issue.number}`;
    // An issue with this number may be stored from another repository, so the id then names the repository.
    const fresh = issues.some(({ id }) => id === plain) ? `${plain}-${url.split('/').slice(-4, -2).join('-')}` : plain;
    return {
      id: fresh,
      source: 'github',
      created_at: now,
      ...earlier,
      ...fields,
      status: earlier?.status ?? fields.status,
      priority: session.options.priority ?? earlier?.priority ?? fields.priority,
      labels: issue.labels,
      source_url: url,
      github_url: url,
      github_number: issue.number,
      updated_at: now,
    };
  });
}

async function reportFields(text: string, { files, config, options }: Session, title?: string) {
  const report = parseReport(text);
  return {
    title: title === undefined ? report.title : redact(title),
    status: 'registered',
    priority: options.priority ?? DEFAULT_PRIORITY,
    context: text,
    expected_behavior: report.expected,
    actual_behavior: report.actual,
    steps: report.steps,
    affected_components:
      report.affects.length > 0 ? report.affects : await likelyFiles(`${title ?? ''}\n${text}`, files, config.ignore),
  };
}
