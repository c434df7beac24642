import { readBoard } from '../../../adapters/github/projects.ts';
import { plural } from '../../../core/words.ts';
import { sameName } from '../../triage/label-names.ts';
import type { Link } from '../pull-links.ts';
import type { TaskSource } from '../source.ts';
import type { Task } from '../task.ts';
import { type ClaimLabel, githubClaims, issueKey, type OpenTracker, openPullsByIssue, whyTaken } from './github.ts';

export interface Board {
  owner: string;
  number: number;
  /** `owner/name`. Its issues go by their number alone, and those of other repositories by `owner/name#N`. */
  home?: string;
}

export function projectSource(board: Board, openTracker: OpenTracker, claimLabel: ClaimLabel): TaskSource {
  return {
    async list() {
      const { issues, hidden } = await readBoard(openTracker(board.owner, '').api, board.owner, board.number);
      const notes = new Set(hidden > 0 ? [`The token cannot see ${plural(hidden, 'item')} on the board.`] : []);
      const links = new Map<string, Map<number, Link>>();
      for (const repository of new Set(issues.map((issue) => issue.repository.nameWithOwner))) {
        const [owner = '', name = ''] = repository.split('/');
        const pulls = await openPullsByIssue(openTracker(owner, name));
        links.set(repository, pulls.byIssue);
        for (const note of pulls.notes) notes.add(note);
      }

      const tasks = issues.map(({ number, repository: { nameWithOwner }, priority, size, ...issue }): Task => {
        const labels = issue.labels.map(({ name }) => name);
        const logins = issue.assignees.map(({ login }) => login);
        return {
          id: `${sameName(nameWithOwner, board.home ?? '') ? '' : `${nameWithOwner}#`}${number}`,
          key: issueKey(nameWithOwner, number),
          title: issue.title,
          body: issue.body ?? '',
          // A board's own fields score as labels do.
          labels: [...labels, ...(priority ? [`Priority: ${priority}`] : []), ...(size ? [`Size: ${size}`] : [])],
          source: 'project',
          url: issue.url,
          createdAt: issue.createdAt,
          taken: whyTaken(logins, labels, claimLabel, links.get(nameWithOwner)?.get(number)),
        };
      });
      return { tasks, notes: [...notes] };
    },
    ...githubClaims(openTracker),
  };
}
