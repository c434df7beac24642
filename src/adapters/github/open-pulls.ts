import * as z from 'zod';
import { allNodes, connectionOf, nodesOf, PAGE_INFO } from './connections.ts';
import { unlessSwitchedOff } from './errors.ts';
import type { Tracker } from './issues.ts';

export interface OpenPull {
  number: number;
  title: string;
  body: string;
  branch: string;
}

const pullSchema = z
  .object({
    number: z.int(),
    title: z.string().default(''),
    body: z.string().nullish(),
    head: z.object({ ref: z.string() }),
  })
  .transform(({ number, title, body, head }): OpenPull => ({ number, title, body: body ?? '', branch: head.ref }));

/** Undefined if the repository has pull requests switched off. */
export function listOpenPulls({ api }: Tracker): Promise<OpenPull[] | undefined> {
  return unlessSwitchedOff(api.list('/repos/{owner}/{repo}/pulls', { state: 'open' }, pullSchema));
}

const LINKS_QUERY = `query ($owner: String!, $name: String!, $after: String) {
  repository(owner: $owner, name: $name) {
    pullRequests(states: OPEN, first: 100, after: $after) {
      ${PAGE_INFO}
      nodes { number closingIssuesReferences(first: 50) { nodes { number repository { nameWithOwner } } } }
    }
  }
}`;

const linked = z.object({ number: z.int(), repository: z.object({ nameWithOwner: z.string() }).optional() });
const linksSchema = z.object({
  repository: z.object({
    pullRequests: connectionOf(z.object({ number: z.int(), closingIssuesReferences: nodesOf(linked) })),
  }),
});

/** The issues that GitHub itself links to an open pull request, also by hand, each with that pull request. */
export async function listLinkedIssues({ api, owner, name }: Tracker): Promise<[issue: number, pull: number][]> {
  const pulls = await allNodes(
    async (after) => (await api.graphql(LINKS_QUERY, { owner, name, after }, linksSchema)).repository.pullRequests,
  );
  const here = `${owner}/${name}`.toLowerCase();
  return pulls.flatMap((pull) =>
    pull.closingIssuesReferences
      .filter(({ repository }) => (repository?.nameWithOwner.toLowerCase() ?? here) === here)
      .map(({ number }): [number, number] => [number, pull.number]),
  );
}
