import type { LineRange } from '../../core/change.ts';
import { nearestName, shorten } from '../../core/words.ts';

export type KeyPath = readonly (string | number)[];
export type Mapping = Record<string, unknown>;

/** Parsed YAML or JSON. */
export interface Data {
  value: unknown;
  /** The lines of the deepest entry along `path` that exists. */
  rangeOf(path: KeyPath): LineRange;
}

/** Thrown by a parser for input past a limit. The message completes "This file was not linted: …". */
export class UnreadableError extends Error {
  override name = 'UnreadableError';
}

export const MAX_DEPTH = 64;

export function isMapping(value: unknown): value is Mapping {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function tooDeep(): UnreadableError {
  return new UnreadableError(`it is nested more than ${MAX_DEPTH} levels deep`);
}

/** Undefined if the text is not valid JSON. */
export function tryParseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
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

/** Formats untrusted text as a short code span for a message. */
export function quote(value: unknown): string {
  const text = typeof value === 'string' ? value : String(JSON.stringify(value));
  return `\`${shorten(text, 100).replaceAll('`', "'").replace(/\s+/g, ' ') || ' '}\``;
}

export function quoteAll(values: readonly string[]): string {
  const listed = values.slice(0, 8).map(quote).join(', ');
  return values.length > 8 ? `${listed} and ${values.length - 8} more` : listed;
}

export const normalizeKey = (key: string): string => key.toLowerCase().replace(/[-_ ]/g, '');

/** This is stricter than `nearestName`, because two edits can turn one short word into an unrelated one. */
export function misspellingOf(name: string, known: readonly string[]): string | undefined {
  const nearest = known.find((other) => normalizeKey(other) === normalizeKey(name)) ?? nearestName(name, known);
  if (!nearest) return undefined;
  const [written, meant] = [normalizeKey(name), normalizeKey(nearest)];
  const countAbsent = (a: string, b: string): number => [...a].filter((letter) => !b.includes(letter)).length;
  const allowed = written.length < 8 ? 1 : 2;
  const isNear = written[0] === meant[0] && Math.abs(written.length - meant.length) <= allowed;
  return isNear && countAbsent(written, meant) + countAbsent(meant, written) <= allowed + Number(written.length > 4)
    ? nearest
    : undefined;
}
