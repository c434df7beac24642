import { UserError } from '../../core/errors.ts';
import { isLoopback } from '../../core/urls.ts';
import { type IssueReference, parseIssueReference } from '../../features/discover/action.ts';
import { issueFromGitHub, issueFromText, isTooShort, type NewIssueContext } from '../../features/discover/new-issue.ts';
import type { StoredIssue } from '../../features/discover/store/issues.ts';
import { ask } from '../dialogue.ts';
import type { Session } from './session.ts';
import { present } from './stored.ts';

export async function recordIssue(input: string, session: Session): Promise<number> {
  const { store, files, place, flags, mayAsk } = session;
  const desk = { store, files, ignore: place.config.ignore, priority: flags.priority };
  const reference = parseIssueReference(input);
  if (reference) return present(await fetchIssue(reference, desk, session), session, 'new');
  if (/^https?:\/\/\S+$/i.test(input)) throw new UserError(`${input} is not the address of a GitHub issue.`);

  const answer = mayAsk && isTooShort(input) ? await ask('What happens, and what did you expect instead? ') : '';
  if (!input && !answer) throw new UserError('There is nothing to record. Describe the issue, or name one on GitHub.');
  return present(await issueFromText(input, answer, desk), session, 'new');
}

async function fetchIssue(
  { number, url, repository }: IssueReference,
  desk: NewIssueContext,
  { place }: Session,
): Promise<StoredIssue> {
  const [{ githubHosts }, { readIssue }, { explainingGitHub }, { trackerOf }] = await Promise.all([
    import('../../adapters/github/hosts.ts'),
    import('../../adapters/github/issues.ts'),
    import('../issues/explain.ts'),
    import('../issues/github.ts'),
  ]);
  // The token goes to the server that the user set, whatever host an address names.
  const { serverUrl } = githubHosts(process.env);
  const server = new URL(serverUrl);
  if (url && url.host.replace(/^www\./, '') !== server.host && !isLoopback(server)) {
    throw new UserError(
      `That issue is on ${url.host}, not ${server.host}. If that is a GitHub, set GITHUB_SERVER_URL to it.`,
    );
  }
  const tracker = trackerOf(repository ? { ...place, remote: { host: url?.hostname, path: repository } } : place);
  const name = `${tracker.owner}/${tracker.name}`;
  const issue = await explainingGitHub(() => readIssue(tracker, number));
  if (!issue) throw new UserError(`${name} has no issue #${number}. If the repository is private, set GITHUB_TOKEN.`);
  return issueFromGitHub(issue, `${serverUrl}/${name}/issues/${number}`, desk);
}
