import type { Rule } from '../../core/rule.ts';
import type { SyringeConfig } from './config.ts';
import type { Hook, ListedHook } from './hook.ts';
import type { HookIndex } from './hook-index.ts';
import type { PatchedGame } from './machine/patched-game.ts';
import type { Version } from './project.ts';

export { defineRule } from '../../core/rule.ts';

/** What the check works out once about one side of a change. */
export interface HookFacts extends Version {
  index: HookIndex;
  /** For each changed hook, the others that write some of its bytes. A pair of changed hooks is listed once. */
  overlaps: ReadonlyMap<Hook, (Hook | ListedHook)[]>;
  loader: SyringeConfig['loader'];
  /** Absent without the executable or IDA. */
  game?: PatchedGame;
}

export interface HookLocation {
  hook: Hook;
  /** A line of the hook's body. Without it the finding stands at the macro. */
  bodyLine?: number;
  /** What tells it from this rule's other findings on the hook. It must not be a line or a path. */
  about?: string | number;
  /** The other side of a conflict. */
  other?: Hook | ListedHook;
  /** Of the diagnostics that share this key, only the first is kept. */
  oncePer?: string;
}

export type SyringeRule = Rule<HookFacts, HookLocation | { file: string; line: number }>;

export const NEEDS_CODE = 'Needs the executable or IDA.';

/** A sample's file of this name stands for the executable: each line is an address, bytes and their meaning. */
export const SAMPLE_LISTING = 'gamemd.lst';

const LISTING = `401000: 56                 push esi
401001: 8B F1              mov esi,ecx
401003: 8B 86 1C 02 00 00  mov eax,[esi+0x21C]
401009: 85 C0              test eax,eax
40100B: 74 05              je 0x401012
40100D: E8 0E 00 00 00     call 0x401020
401012: 8B 86 20 02 00 00  mov eax,[esi+0x220]
401018: 5E                 pop esi
401019: C2 04 00           ret 4
401020: C3                 ret
`;

export const define = (args: string, ...statements: string[]): string =>
  `DEFINE_HOOK(${args})\n{\n${(statements.length > 0 ? statements : ['return 0;']).map((line) => `\t${line}\n`).join('')}}\n`;
export const source = (...hooks: string[]) => ({ head: { 'Hooks.cpp': hooks.join('\n') } });
export const inGame = (...hooks: string[]) => ({ head: { ...source(...hooks).head, [SAMPLE_LISTING]: LISTING } });
