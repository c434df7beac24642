import { textOf } from './data.ts';
import { rootOf } from './discover.ts';
import type { Entry, Hooks } from './hooks.ts';
import { mappings } from './hooks.ts';
import { commandsIn, INTERPRETER, unquoted } from './shell.ts';
import { resolvePath } from './tree.ts';

/** A file of the project that a hook runs. */
interface Script {
  entry: Entry;
  word: string;
  path: string;
  /** Whether the path starts from the current folder, rather than from a variable. */
  isRelative: boolean;
  /** Whether it is run by itself, rather than by an interpreter. */
  isDirect: boolean;
  /** Whether the command does more than run it, and so may expect it to be missing or lack its mode. */
  isGuarded: boolean;
}

const MAX_COMMANDS = 100;

export const argumentsOf = ({ value }: Entry): string[] | undefined =>
  Array.isArray(value.args) ? value.args.map(textOf) : undefined;

export function* scriptsOf({ handlers, file }: Hooks): Iterable<Script> {
  const ownVariable = file.scope === 'project' ? 'PROJECT_DIR' : 'PLUGIN_ROOT';
  for (const entry of mappings(handlers)) {
    const command = textOf(entry.value.command);
    const args = argumentsOf(entry);
    const commands = args ? [[command, ...args]] : commandsIn(command).slice(0, MAX_COMMANDS);
    const changesFolder = commands.some(([program]) => program === 'cd');
    const isGuarded = /\|\||\b(?:if|test|chmod) |\[ /.test(command);
    for (const [first = '', ...rest] of commands) {
      const isDirect = !INTERPRETER.test(first) && !/^(?:uv|npx)$/.test(first);
      if (!isDirect && rest.some((arg) => /^-\w?[cem]$/.test(arg))) continue;
      const word = isDirect ? first : (rest.find((arg) => !/^(?:-|run$|tsx$|ts-node$|python3?$)/.test(arg)) ?? '');
      const [, variable, tail = ''] = /^(?:\$\{?CLAUDE_(\w+)\}?\/)?([\w.][\w./ @-]*)$/.exec(unquoted(word)) ?? [];
      const isOwn = variable ? variable === ownVariable : tail.includes('/') && !changesFolder;
      const path = isOwn ? resolvePath(rootOf(file), tail) : undefined;
      if (path) yield { entry, word, path, isRelative: !variable, isDirect, isGuarded };
    }
  }
}
