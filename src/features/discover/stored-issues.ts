import { UserError } from '../../core/errors.ts';
import { didYouMean } from '../../core/words.ts';
import { oneLine } from '../../render/escape.ts';
import type { DiscoverResult, Session } from './session.ts';
import type { StoredIssue } from './store/issues.ts';
import { STATUSES } from './store/issues.ts';

export async function list({ options, store, say }: Session): Promise<DiscoverResult> {
  const wanted = checkedStatus(options.status);
  const issues = (await store.all()).filter(({ status }) => (wanted ? status === wanted : status !== 'completed'));
  say(issues.map(heading).join('\n') || `No ${wanted ?? 'live'} issue is stored.`);
  return { document: { issues } };
}

export async function show(session: Session): Promise<DiscoverResult> {
  return showIssue(await session.store.get(session.options.show ?? ''), session);
}

export async function update(session: Session): Promise<DiscoverResult> {
  const { update: id = '', priority, publish } = session.options;
  const status = checkedStatus(session.options.status);
  if (!status && !priority && !publish) throw new UserError('--update needs --status, --priority or --publish.');
  const changes = { ...(status && { status }), ...(priority && { priority }) };
  return showIssue(await session.store.update(id, changes), session);
}

/** Prints a stored issue, and files it if `--publish` says so. */
export async function showIssue(issue: StoredIssue, session: Session, action?: 'new'): Promise<DiscoverResult> {
  const fields = {
    Expected: issue.expected_behavior,
    Actual: issue.actual_behavior,
    Steps: issue.steps?.map((step, index) => `\n  ${index + 1}. ${step}`).join(''),
    'Likely files': issue.affected_components?.join(', '),
    GitHub: issue.github_url,
  };
  const details = Object.entries(fields).flatMap(([name, value]) => (value ? `${name}: ${value}` : []));
  const context = issue.context && issue.context !== issue.title ? ['', issue.context, ''] : [];
  session.say(heading(issue), ...context, ...details);

  const { publish } = session.options;
  const published = publish && (await (await import('./publish.ts')).publishIssues([issue], session));
  return { document: { action, issue: await session.store.get(issue.id), published }, outcomes: published };
}

function heading({ id, status, priority, title }: StoredIssue): string {
  return [id, status.padEnd(10), `P${priority}`, title].map((part) => oneLine(part).padEnd(part.length)).join('  ');
}

function checkedStatus(typed: string | undefined): string | undefined {
  const status = typed?.toLowerCase();
  if (status === undefined || STATUSES.includes(status)) return status;
  throw new UserError(`There is no status "${typed}".${didYouMean(status, STATUSES)}`);
}
