import type { Document } from 'yaml';
import type { LineRange } from '../../../core/change.ts';
import type { Fix } from '../../../core/finding.ts';
import { lineLocator } from '../../../core/text.ts';
import { type Data, isMapping, type KeyPath, MAX_DEPTH, type Mapping, tooDeep, UnreadableError } from '../data.ts';
import { yaml } from './library.ts';
import { readPlainYaml } from './plain-yaml.ts';

interface YamlError extends LineRange {
  message: string;
  /** The key whose value a lenient client quotes by itself, and the fix that does the same. */
  repair?: { key: string; fix: Fix };
  isDuplicate?: boolean;
}

export interface Frontmatter extends Data {
  /** Undefined if the YAML is invalid and cannot be repaired. */
  value: Mapping | undefined;
  /** The line of the closing dashes. Zero if there are none. */
  endLine: number;
  errors: YamlError[];
}

const MAX_LENGTH = 32 * 1024;
const MAX_REPAIRS = 20;
const DASHES = /^---[ \t]*$/;
// Duplicates are found below: the library's own search takes quadratic time.
const OPTIONS = { prettyErrors: false, uniqueKeys: false, logLevel: 'error' } as const;
const DEEP_START = new RegExp(String.raw`(?:[[{]\s*(?:\w{1,20}:\s*)?){${MAX_DEPTH}}|(?:[-?] +){${MAX_DEPTH}}`);

/** Undefined if the file does not open with frontmatter. */
export function parseFrontmatter(lines: readonly string[]): Frontmatter | undefined {
  if (!DASHES.test(lines[0] ?? '')) return undefined;
  const endLine = lines.findIndex((line, at) => at > 0 && DASHES.test(line)) + 1;
  const broken = (line: number, message: string): Frontmatter => ({
    value: undefined,
    endLine,
    errors: [{ line, endLine: line, message }],
    rangeOf: () => ({ line: 1, endLine: 1 }),
  });
  if (endLine === 0) return broken(1, 'the opening `---` is never closed');

  // An empty first line replaces the dashes, so that line numbers in the YAML match the file.
  let source = ['', ...lines.slice(1, endLine - 1)].join('\n');
  if (source.length > MAX_LENGTH) throw new UnreadableError('its frontmatter is over 32 KB');
  const plain = readPlainYaml(lines.slice(1, endLine - 1));
  if (plain) {
    const lineOf = (key: unknown): number => (plain.lines.get(String(key)) ?? -1) + 2;
    return {
      value: plain.value,
      endLine,
      errors: [],
      rangeOf: ([key]) => ({ line: lineOf(key), endLine: lineOf(key) }),
    };
  }

  if (DEEP_START.test(source)) throw tooDeep();
  let parsed = read(source);
  const errors: YamlError[] = [];
  if (parsed.error) {
    const repaired = source.split('\n');
    for (const entry of entriesOf(repaired)) {
      const repair = errors.length < MAX_REPAIRS ? repairOf(entry, repaired) : undefined;
      if (!repair) continue;
      repaired.splice(entry.line - 1, repair.fix.lines.length, ...repair.fix.lines);
      errors.push({ ...entry, message: `the value of \`${repair.key}\` needs quotes`, repair });
    }
    source = repaired.join('\n');
    parsed = read(source);
  }

  const lineAt = lineLocator(source);
  const { document, error, value } = parsed;
  if (error) return broken(lineAt(error.offset), error.message);
  if (value !== null && !isMapping(value)) return broken(2, 'it is not a set of `key: value` lines');
  return {
    value: value ?? {},
    endLine,
    errors: [...errors, ...duplicatesIn(document, lineAt)],
    rangeOf(path) {
      const [start, end] = offsetsOf(document, path);
      return { line: lineAt(start), endLine: lineAt(Math.max(start, source.slice(0, end).trimEnd().length - 1)) };
    },
  };
}

interface ParsedYaml {
  document: Document;
  value?: unknown;
  error?: { offset: number; message: string };
}

function read(source: string): ParsedYaml {
  const document = yaml().parseDocument(source, OPTIONS);
  if (document.errors.some(({ code }) => code === 'RESOURCE_EXHAUSTION')) throw tooDeep();
  const [error] = document.errors;
  if (error) {
    // The parser reports an unclosed quote where the text ends, so look back for where it opened.
    const opening = /^[\w-]+: +(?:"(?:[^"\\\n]|\\.)*|'[^'\n]*)$/m.exec(source.slice(0, error.pos[0]));
    const offset = /closing .quote/.test(error.message) && opening ? opening.index : error.pos[0];
    return { document, error: { offset, message: error.message.replace(/^[A-Z](?=[a-z])/, (c) => c.toLowerCase()) } };
  }
  try {
    const value: unknown = document.toJS();
    assertShallow(value);
    return { document, value };
  } catch (thrown) {
    if (thrown instanceof RangeError) throw tooDeep();
    if (!(thrown instanceof ReferenceError)) throw thrown;
    if (/excessive/i.test(thrown.message)) throw new UnreadableError('its YAML aliases expand without bound');
    const offset = Math.max(0, source.search(/(?<=[\s[,])\*/));
    return { document, error: { offset, message: 'a value that starts with `*` is read as an alias' } };
  }
}

/** Throws for a value too deep to walk recursively, such as a YAML alias that contains itself. */
function assertShallow(value: unknown): void {
  let level = new Set([value]);
  for (let depth = 0; level.size > 0; depth++) {
    if (depth > MAX_DEPTH) throw tooDeep();
    level = new Set([...level].flatMap((item) => (typeof item === 'object' && item ? Object.values(item) : [])));
  }
}

/** Each top-level key, with the indented lines that follow it. */
function entriesOf(lines: readonly string[]): LineRange[] {
  const entries: LineRange[] = [];
  for (const [at, line] of lines.entries()) {
    const last = entries.at(-1);
    if (/^\S/.test(line)) entries.push({ line: at + 1, endLine: at + 1 });
    else if (last && /^\s+[^\s#]/.test(line)) last.endLine = at + 1;
  }
  return entries;
}

/** Quotes a value that was meant as text. Single quotes are used because they keep backslashes literal. */
function repairOf(entry: LineRange, lines: readonly string[]): YamlError['repair'] {
  const source = lines.slice(entry.line - 1, entry.endLine).join('\n');
  const [, key, gap, value] = /^([\w-]+):([ \t]+|[ \t]*\n\s+(?![\w-]+:|- ))(\S[\s\S]*)$/.exec(source.trimEnd()) ?? [];
  if (!key || !value || /^(?:[|>][-+\d]*\s*\n|#)/.test(value)) return undefined;
  // A quoted phrase with more words after it is plain text. Other quoting errors have no safe repair.
  if (/^["']/.test(value) && !/^(?:"[^"]*"|'[^']*')\s/.test(value)) return undefined;
  // A broken list, or a key that is indented by mistake, must not be turned into text either.
  if (/^[[{][^\]}]*$|^[^\s]*\n\s+[\w-]+:\s/.test(value) || (value[0] === '[' && /tools$/i.test(key))) return undefined;
  if (!read(source).error) return undefined;
  return { key, fix: { ...entry, lines: `${key}:${gap}'${value.replaceAll("'", "''")}'`.split('\n') } };
}

function duplicatesIn({ contents }: Document, lineAt: (offset: number) => number): YamlError[] {
  const { isMap, isScalar } = yaml();
  const seen = new Set<unknown>();
  return (isMap(contents) ? contents.items : []).flatMap(({ key }) => {
    if (!isScalar(key) || seen.size < seen.add(key.value).size) return [];
    const line = lineAt(key.range?.[0] ?? 0);
    return { line, endLine: line, message: `\`${key.value}\` is set twice`, isDuplicate: true };
  });
}

function offsetsOf(document: Document, path: KeyPath): [start: number, end: number] {
  const { isMap, isNode, isScalar, isSeq } = yaml();
  let node: unknown = document.contents;
  let offsets: [number, number] = [0, 0];
  for (const step of path) {
    const pair = isMap(node)
      ? node.items.findLast(({ key }) => isScalar(key) && String(key.value) === step)
      : undefined;
    const first = isSeq(node) ? node.items[Number(step)] : pair?.key;
    if (!isNode(first) || !first.range) break;
    node = pair ? pair.value : first;
    offsets = [first.range[0], (isNode(node) ? node.range?.[1] : undefined) ?? first.range[1]];
  }
  return offsets;
}
