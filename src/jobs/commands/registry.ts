import { table } from '../../render/escape.ts';
import { claim, unclaim } from './claims.ts';
import type { Command } from './command.ts';
import { consult } from './consult.ts';
import { discover } from './discover.ts';
import { dismiss, reopen } from './dismiss.ts';
import { fix } from './fix.ts';
import { fullReview, rerun, review } from './review.ts';
import { abort, override, treatFlaggedAsOpen } from './rulings.ts';
import { tasks } from './tasks.ts';
import { triage } from './triage.ts';

const WHO: Record<Command['who'], string> = {
  anyone: 'anyone',
  author: 'the author, or write access',
  write: 'write access',
};

const help: Command = {
  words: 'review help',
  summary: 'List the commands',
  who: 'author',
  on: 'pull-request',
  async run() {
    const rows = COMMANDS.filter((command) => command !== rerun).map(({ words, usage, summary, who }) => [
      `\`/${[words, usage].filter(Boolean).join(' ')}\``,
      summary,
      WHO[who],
    ]);
    return { reply: table(['Command', 'Does', 'Who'], rows) };
  },
};

// biome-ignore format: one line for each command
export const COMMANDS: readonly Command[] = [
  review,
  fullReview,
  rerun,
  dismiss,
  reopen,
  treatFlaggedAsOpen,
  override,
  abort,
  fix,
  discover,
  consult,
  help,
  claim,
  unclaim,
  tasks,
  triage,
];

/** The first word of each command. */
export const COMMAND_NAMES: readonly string[] = [...new Set(COMMANDS.map(({ words }) => words.replace(/ .*/, '')))];
