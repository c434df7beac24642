import { uniqueBy } from '../../core/collections.ts';
import type { Condition } from './cpp/conditions.ts';

/** The jump that Syringe writes at a hook. */
export const JUMP_SIZE = 5;

/** The bytes of the game that a hook or patch overwrites. */
export interface PatchRange {
  /** `jump` and `call` write one instruction; `data` is any other patch. */
  kind: 'hook' | 'jump' | 'call' | 'data';
  name: string;
  address: number;
  /** As declared. See `endOf` for what is written. */
  size: number;
  when: readonly Condition[];
}

/** An entry in another extension's list. */
export interface ListedHook extends PatchRange {
  /** The DLL, or failing that the list's file. */
  owner: string;
}

/** One `return` of a hook, or the target of a jump. */
export interface Exit {
  /** 0 goes on with the stolen bytes. Undefined if the text does not give it. */
  target: number | undefined;
  line: number;
  /** The returned expression, where the target is undefined. */
  text?: string;
}

/** A hook's use of the game's registers or stack. */
export type Access = { line: number; spelling(): { text: string; type?: string } } & (
  | { kind: 'read' | 'write'; register: string }
  | { kind: 'slot'; base: 'ESP' | 'EBP'; offset: number }
);

/** A local whose address outlives the hook. */
export interface Escape {
  line: number;
  local: string;
  /** The register, or "the stack". */
  into: string;
}

/** What a body does when it is entered from one address. */
export interface Behaviour {
  exits: Exit[];
  accesses: Access[];
  escapes: Escape[];
}

/** A hook or patch of the project under review. */
export interface Hook extends PatchRange, Behaviour {
  file: string;
  line: number;
  /** The file that the lines of its behaviour refer to. */
  bodyFile: string;
  /** Every target that its body names, those meant for the other hooks that share it included. */
  returns: (number | undefined)[];
  /** Equal for two hooks that differ in place, layout and comments only. */
  signature(): string;
  bodySignature(): string;
  /** The line that holds its size, written with another size. Undefined if that cannot be done safely. */
  resized(size: number): { line: number; text: string } | undefined;
}

export function endOf({ kind, address, size }: PatchRange): number {
  return address + (kind === 'hook' ? Math.max(size, JUMP_SIZE) : size);
}

export const isOwn = (hook: Hook | ListedHook): hook is Hook => 'file' in hook;
export const keyOf = ({ name, address }: PatchRange): string => `${name}@${address}`;
export const keyWithOwner = (hook: Hook | ListedHook): string => `${keyOf(hook)}:${isOwn(hook) ? '' : hook.owner}`;

/** Whether `patch` covers the start of another extension's hook, in a way that cleanly turns that hook off. */
export function replacesListed(patch: Hook, other: Hook | ListedHook): boolean {
  const coversWhole = patch.address <= other.address && endOf(patch) >= endOf(other);
  return patch.kind !== 'hook' && !isOwn(other) && (patch.address === other.address || coversWhole);
}

export function isInside(address: number, patch: PatchRange): boolean {
  return address > patch.address && address < endOf(patch);
}

export function canReturnZero({ exits }: Behaviour): boolean {
  return exits.some(({ target }) => target === 0);
}

export function neverReturnsZero({ exits }: Behaviour): boolean {
  return exits.length > 0 && exits.every(({ target }) => target);
}

/** The first exit to each address. */
export function fixedExits({ exits }: Behaviour): (Exit & { target: number })[] {
  return uniqueBy(exits, ({ target }) => target).flatMap(({ target, line }) => (target ? { target, line } : []));
}

export function hex(value: number): string {
  return `${value < 0 ? '-' : ''}0x${Math.abs(value).toString(16).toUpperCase()}`;
}

/** Such as "`Unit_Fire` (0x4400F9–0x4400FE)". The range includes its last byte. */
export function label(patch: PatchRange): string {
  return `\`${patch.name}\` (${hex(patch.address)}–${hex(endOf(patch) - 1)})`;
}

/** A label that also names the DLL or the source line. */
export function labelWithOwner(patch: Hook | ListedHook): string {
  return `${label(patch)} in \`${'owner' in patch ? patch.owner : `${patch.file}:${patch.line}`}\``;
}
