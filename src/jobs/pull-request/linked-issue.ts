import { ifAvailable } from '../../adapters/github/errors.ts';
import { type Issue, readIssue } from '../../adapters/github/issues.ts';
import { linksInPulls } from '../../features/tasks/pull-links.ts';
import type { PullContext } from './context.ts';

/** The first issue of this repository that the pull request says it is for. */
export async function linkedIssue({ github, pull }: PullContext): Promise<Issue | undefined> {
  // A number in a branch's name is too often something else to spend every request's tokens on.
  const said = { number: pull.number, title: pull.title, body: pull.body ?? '', branch: '' };
  const [number] = linksInPulls([said], `${github.owner}/${github.name}`, 'github').keys();
  return number === undefined || number >= 2 ** 31 ? undefined : ifAvailable(readIssue(github, number));
}
