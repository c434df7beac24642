import { heldClaims } from '../../adapters/db/claims.ts';
import { didYouMean } from '../../core/words.ts';
import { rankTasks } from '../../features/tasks/rank.ts';
import { tasksMarkdown } from '../../features/tasks/render.ts';
import type { Listing } from '../../features/tasks/source.ts';
import { type ClaimLabel, listGitHubTasks } from '../../features/tasks/sources/github.ts';
import { DEFAULT_TASK_LIMIT, FILTERS } from '../../features/tasks/task.ts';
import { code } from '../../render/escape.ts';
import { fetchDefaultBranch } from '../default-branch.ts';
import type { Command, CommandContext } from './command.ts';

const LARGE_BACKLOG = 500;
const REUSE_MS = 10 * 60_000;
const largeListings = new Map<number, Listing>();

/** A long list is cached, because anyone can ask and each hundred issues cost a request of the hourly limit. */
async function openTasks({ ref, github }: CommandContext, claimLabel: ClaimLabel): Promise<Listing> {
  const recent = largeListings.get(ref.id);
  if (recent) return recent;
  const listing = await listGitHubTasks(github, claimLabel);
  if (listing.tasks.length > LARGE_BACKLOG) {
    const tasks = listing.tasks.map((task) => ({ ...task, body: '' }));
    largeListings.set(ref.id, { tasks, notes: [...listing.notes, 'The issues were read up to ten minutes ago.'] });
    setTimeout(() => largeListings.delete(ref.id), REUSE_MS).unref();
  }
  return listing;
}

export const tasks: Command = {
  words: 'tasks',
  usage: '[FILTER]',
  summary: 'List the best open issues that nobody has taken',
  who: 'anyone',
  on: 'both',
  isSlow: true,
  async run(context, { args }) {
    const [typed = ''] = /^[\w-]{1,40}/.exec(args) ?? [];
    const word = typed.toLowerCase().replace(/^(?:please|pls)$/, '') || 'all';
    const filter = FILTERS.find((name) => name === word || name === `${word}s`);
    if (!filter) return { reply: `There is no filter ${code(word)}.${didYouMean(word, FILTERS)}` };

    const [{ config }, claims] = await Promise.all([
      fetchDefaultBranch(context),
      heldClaims(context.db, context.ref.id),
    ]);
    const listing = await openTasks(context, config.claims.label);
    // An assignment made by hand shows on the issue itself, which is the fresher record.
    const granted = claims.filter(({ isGranted }) => isGranted);
    const holders = new Map(granted.map(({ number, login }) => [String(number), login]));
    const { weights } = config.tasks;
    const ranking = rankTasks(listing.tasks, { filter, weights, holderOf: ({ id }) => holders.get(id) });
    return { reply: tasksMarkdown({ ...ranking, filter, limit: DEFAULT_TASK_LIMIT, notes: listing.notes }) };
  },
};
