import type { LineRange } from '../../core/change.ts';
import { shorten } from '../../core/words.ts';

export type KeyPath = readonly (string | number)[];
export type Mapping = Record<string, unknown>;

/** Parsed YAML or JSON. */
export interface Data {
  value: unknown;
  /** The lines of the deepest entry along `path` that exists. */
  place(path: KeyPath): LineRange;
}

/** Thrown by a parser for input past a limit. The message completes "This file was not linted: …". */
export class Unreadable extends Error {
  override name = 'Unreadable';
}

export const MAX_DEPTH = 64;

export function isMapping(value: unknown): value is Mapping {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Refuses what recursive code could not walk, which includes a YAML alias that contains itself. */
export function refuseDeep(value: unknown): void {
  let level = new Set([value]);
  for (let depth = 0; level.size > 0; depth++) {
    if (depth > MAX_DEPTH) throw tooDeep();
    level = new Set([...level].flatMap((item) => (typeof item === 'object' && item ? Object.values(item) : [])));
  }
}

export function tooDeep(): Unreadable {
  return new Unreadable(`it is nested more than ${MAX_DEPTH} levels deep`);
}

export function textOf(value: unknown): string {
  return typeof value === 'string' ? value.trim() : '';
}

export function flagOf(value: unknown): boolean | undefined {
  const word = typeof value === 'object' ? '' : String(value);
  if (/^(?:true|yes|on|1)$/i.test(word)) return true;
  return /^(?:false|no|off|0)$/i.test(word) ? false : undefined;
}

/** The entries of a list of tools or skills, which may be separated by spaces or commas, or be a YAML list. */
export function namesOf(value: unknown): string[] {
  const text = Array.isArray(value) ? value.map(textOf).join(',') : textOf(value);
  return text.match(/[^\s,()[\]"']+(?:\((?:[^()]|\([^()]*\))*\)|\([^,]*)?/g) ?? [];
}

/** `Bash` for `Bash(git *)`. */
export function toolName(entry: string): string {
  return entry.split('(', 1)[0] ?? '';
}

export function describeType(value: unknown): string {
  if (value === null || value === undefined) return 'empty';
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'string') return 'text';
  return isMapping(value) ? 'an object' : `a ${typeof value}`;
}

/** Outside text as a code span in a message. */
export function quote(value: unknown): string {
  const text = typeof value === 'string' ? value : String(JSON.stringify(value));
  return `\`${shorten(text, 100).replaceAll('`', "'").replace(/\s+/g, ' ') || ' '}\``;
}

export function quoteAll(values: readonly string[]): string {
  const listed = values.slice(0, 8).map(quote).join(', ');
  return values.length > 8 ? `${listed} and ${values.length - 8} more` : listed;
}
