import { UserError } from '../../core/errors.ts';
import { didYouMean } from '../../core/words.ts';
import { STATUSES, type StoredIssue } from '../../features/discover/store/issues.ts';
import { oneLine } from '../../render/escape.ts';
import { EXIT } from '../exit-codes.ts';
import type { Session } from './session.ts';

export async function list({ flags, store, say, finish }: Session): Promise<number> {
  const wanted = checkedStatus(flags.status);
  const issues = (await store.all()).filter(({ status }) => (wanted ? status === wanted : status !== 'completed'));
  say(issues.length > 0 ? issues.map(heading) : [`No ${wanted ?? 'live'} issue is stored.`]);
  finish({ issues });
  return EXIT.pass;
}

export async function show(session: Session): Promise<number> {
  return present(await session.store.get(session.flags.show ?? ''), session);
}

export async function update(session: Session): Promise<number> {
  const { update: id = '', priority, publish } = session.flags;
  const status = checkedStatus(session.flags.status);
  if (!status && !priority && !publish) throw new UserError('--update needs --status, --priority or --publish.');
  return present(await session.store.update(id, { ...(status && { status }), ...(priority && { priority }) }), session);
}

/** Prints a stored issue, and files it if `--publish` says so. */
export async function present(issue: StoredIssue, session: Session, action?: 'new'): Promise<number> {
  const fields = {
    Expected: issue.expected_behavior,
    Actual: issue.actual_behavior,
    Steps: issue.steps?.map((step, index) => `\n  ${index + 1}. ${step}`).join(''),
    'Likely files': issue.affected_components?.join(', '),
    GitHub: issue.github_url,
  };
  const details = Object.entries(fields).flatMap(([name, value]) => (value ? `${name}: ${value}` : []));
  session.say([
    heading(issue),
    ...(issue.context && issue.context !== issue.title ? ['', issue.context, ''] : []),
    ...details,
  ]);

  const published = session.flags.publish
    ? await (await import('./publish.ts')).publishFrom([issue], session)
    : undefined;
  session.finish({ action, issue: await session.store.get(issue.id), published });
  return published?.some(({ status }) => status === 'failed') ? EXIT.error : EXIT.pass;
}

function heading({ id, status, priority, title }: StoredIssue): string {
  return [id, status.padEnd(10), `P${priority}`, title].map((part) => oneLine(part).padEnd(part.length)).join('  ');
}

function checkedStatus(typed: string | undefined): string | undefined {
  const status = typed?.toLowerCase();
  if (status === undefined || STATUSES.includes(status)) return status;
  throw new UserError(`There is no status "${typed}".${didYouMean(status, STATUSES)}`);
}
