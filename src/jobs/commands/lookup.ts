import type { StoredCommand } from '../../adapters/db/commands.ts';
import { nearestName } from '../../core/words.ts';
import { code } from '../../render/escape.ts';
import type { Command, Invocation } from './command.ts';
import { COMMANDS } from './registry.ts';

/** Words that people add to a bare command. Any other word is more likely a misspelt subcommand. */
const FILLER_WORD = /^(?:please|pls|again|now|this|it|the|my|thanks|\W*)$/i;

type Lookup = { command: Command; invocation: Invocation } | { command?: undefined; reply: string };

/** The command that was meant, or the reply that says that there is none. */
export function lookUp(stored: StoredCommand): Lookup {
  const [, word = '', rest = ''] = /^(\S*)\s*(.*)$/s.exec(stored.args) ?? [];
  const subcommand = word.toLowerCase().replace(/[.,:!]$/, '');
  const family = COMMANDS.filter(({ words }) => words.startsWith(`${stored.name} `));
  const named = family.find(({ words }) => words === `${stored.name} ${subcommand}`);
  if (named) return { command: named, invocation: { ...stored, args: rest } };
  const command = COMMANDS.find(({ words }) => words === stored.name);
  if (command && (family.length === 0 || FILLER_WORD.test(subcommand))) return { command, invocation: stored };

  const nearest = nearestName(
    subcommand,
    family.map(({ words }) => words.slice(stored.name.length + 1)),
  );
  const hint = nearest ? `Did you mean \`/${stored.name} ${nearest}\`?` : '`/review help` lists them.';
  return { reply: `There is no command ${code(`/${stored.name} ${subcommand.slice(0, 40)}`)}. ${hint}` };
}
