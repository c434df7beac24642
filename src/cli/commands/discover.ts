import { existsSync } from 'node:fs';
import { UserError } from '../../core/errors.ts';
import { ACTIONS, type Action, arePaths, chooseAction } from '../../features/discover/action.ts';
import { pick, warn } from '../dialogue.ts';
import type { DiscoverFlags } from '../discover/define.ts';
import { openSession, type Session } from '../discover/session.ts';

type Flag = keyof DiscoverFlags;
type Mode = Action | 'list' | 'show' | 'update';

const SEARCHES: Mode[] = ['discover', 'discover-by-prompt'];

/** Where each flag has a meaning. Anywhere else it is refused, as ignoring it would hide a misunderstanding. */
const MEANT_FOR: [Flag, Mode[]][] = [
  ['perspectives', ['discover']],
  ['preset', ['discover']],
  ['external', ['discover']],
  ['depth', ['discover-by-prompt']],
  ['maxIterations', ['discover-by-prompt']],
  ['planOnly', ['discover-by-prompt']],
  ['priority', ['new', 'update']],
  ['scope', SEARCHES],
  ['execute', SEARCHES],
  ['publish', [...ACTIONS, 'update']],
  ['status', ['list', 'update']],
];

export async function run(words: string[], flags: DiscoverFlags): Promise<number> {
  const isPath = arePaths(words, existsSync);
  const input = words.join(' ').trim();
  const session = await openSession(flags);
  const mode = await chooseMode(input, isPath, session);
  const [stray, modes] = MEANT_FOR.find(([flag, modes]) => flags[flag] !== undefined && !modes.includes(mode)) ?? [];
  if (stray) {
    const name = stray.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
    throw new UserError(`--${name} is for ${modes?.join(' and ')}, and this is ${mode}. --action chooses.`);
  }

  try {
    if (mode === 'new') return await (await import('../discover/new.ts')).recordIssue(input, session);
    if (mode !== 'discover' && mode !== 'discover-by-prompt') {
      if (input) throw new UserError(`--${mode} takes no input.`);
      return await (await import('../discover/stored.ts'))[mode](session);
    }
    const { search } = await import('../discover/search.ts');
    return await search(mode, isPath && mode === 'discover' ? words : [input], session);
  } finally {
    for (const warning of session.store.warnings) warn(warning);
  }
}

async function chooseMode(input: string, isPath: boolean, { flags, mayAsk }: Session): Promise<Mode> {
  const stored = (['list', 'show', 'update'] as const).find((flag) => flags[flag] !== undefined);
  if (stored) return stored;
  const implied = MEANT_FOR.find(
    ([flag, modes]) => flags[flag] !== undefined && (modes.length === 1 || flag === 'priority'),
  );
  const flagged = flags.action ?? ACTIONS.find((action) => action === implied?.[1][0]);
  const { action, isCertain } = chooseAction(input, { isPath, flagged, hasScope: flags.scope !== undefined });
  if (isCertain || (!mayAsk && (input || flags.yes))) return action;
  const chosen = mayAsk && (await pick('Record a new issue, scan files, or explore by prompt?', ACTIONS));
  if (!chosen)
    throw new UserError(
      'Give an issue, a path or a prompt, or choose with --action. `proofmark discover .` scans this folder.',
    );
  return chosen;
}
