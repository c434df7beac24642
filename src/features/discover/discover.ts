// `proofmark discover`. Each action is imported only when it is chosen, so that `--list` stays quick.

import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { diskSource } from '../../adapters/git/disk-source.ts';
import { workTreeSnapshot } from '../../adapters/git/work-tree.ts';
import { UserError } from '../../core/errors.ts';
import { Snapshot } from '../../core/snapshot.ts';
import { printable } from '../../render/escape.ts';
import type { Workspace } from '../workspace.ts';
import type { Action } from './action.ts';
import { ACTIONS, arePaths, chooseAction } from './action.ts';
import type { DiscoverOptions, DiscoverResult, DiscoverUi, Session } from './session.ts';
import { IssueStore } from './store/issues.ts';

type Mode = Action | 'list' | 'show' | 'update';

const SEARCHES: Mode[] = ['discover', 'discover-by-prompt'];

/** The modes that take each flag. Others refuse it, because ignoring it would hide a mistake. */
const FLAG_MODES: [keyof DiscoverOptions, Mode[]][] = [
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

export async function discover(words: string[], workspace: Workspace, options: DiscoverOptions, ui: DiscoverUi) {
  const { git, root } = workspace;
  const files = git ? workTreeSnapshot(git) : new Snapshot(diskSource(root, () => listFiles(root, '')));
  const say = (...lines: string[]): void => ui.write(printable(`${lines.join('\n')}\n`));
  const store = new IssueStore(root);
  try {
    return await runAction(words, { ...workspace, options, ui, files, store, say });
  } finally {
    for (const warning of store.warnings) ui.warn(warning);
  }
}

async function runAction(words: string[], session: Session): Promise<DiscoverResult> {
  const isPath = arePaths(words, existsSync);
  const input = words.join(' ').trim();
  const mode = await chooseMode(input, isPath, session);
  for (const [flag, modes] of FLAG_MODES) {
    if (session.options[flag] === undefined || modes.includes(mode)) continue;
    const name = flag.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
    throw new UserError(`--${name} is for ${modes.join(' and ')}, and this is ${mode}. --action chooses.`);
  }
  if (mode === 'new') return (await import('./new-issue.ts')).recordIssue(input, session);
  if (mode === 'discover' || mode === 'discover-by-prompt') {
    return (await import('./search.ts')).search(mode, isPath && mode === 'discover' ? words : [input], session);
  }
  if (input) throw new UserError(`--${mode} takes no input.`);
  return (await import('./stored-issues.ts'))[mode](session);
}

async function chooseMode(input: string, isPath: boolean, { options, ui }: Session): Promise<Mode> {
  const has = (flag: keyof DiscoverOptions): boolean => options[flag] !== undefined;
  const stored = (['list', 'show', 'update'] as const).find(has);
  if (stored) return stored;
  const implied = FLAG_MODES.find(([flag, modes]) => has(flag) && (modes.length === 1 || flag === 'priority'));
  const flagged = options.action ?? ACTIONS.find((action) => action === implied?.[1][0]);
  const { action, isCertain } = chooseAction(input, { isPath, flagged, hasScope: has('scope') });
  if (isCertain || (!ui.isInteractive && (input || options.yes))) return action;
  const chosen = ui.isInteractive && (await ui.pick('Record a new issue, scan files, or explore by prompt?', ACTIONS));
  if (chosen) return chosen;
  throw new UserError(
    'Give an issue, a path or a prompt, or choose with --action. `proofmark discover .` scans this folder.',
  );
}

/** Outside a checkout nothing says what to ignore, so hidden folders and installed packages are left out. */
async function listFiles(root: string, folder: string): Promise<string[]> {
  const entries = await readdir(join(root, folder), { withFileTypes: true });
  const found: string[][] = [];
  for (const entry of entries) {
    if (entry.isFile()) found.push([folder + entry.name]);
    else if (entry.isDirectory() && !/^\.(?!github$)|^node_modules$/.test(entry.name))
      found.push(await listFiles(root, `${folder}${entry.name}/`));
  }
  return found.flat();
}
