import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import * as z from 'zod';
import type { Config } from '../../core/config/schema.ts';
import { messageOf } from '../../core/errors.ts';
import type { StoredFile } from '../../core/snapshot.ts';
import { decodeText } from '../../core/text.ts';
import { didYouMean } from '../../core/words.ts';
import { CATALOG, configSchema, knownRules } from './schema.ts';

const MAX_CONFIG_BYTES = 256 * 1024;
const MAX_ERRORS = 10;

export interface ConfigError {
  line: number;
  message: string;
}

export type ParsedConfig = { config: Config; errors?: undefined } | { config?: undefined; errors: ConfigError[] };

type KeyPath = readonly PropertyKey[];
type KeyError = [path: KeyPath, message: string];

export function parseConfig({ size, bytes }: StoredFile): ParsedConfig {
  if (size > MAX_CONFIG_BYTES) return { errors: [{ line: 1, message: 'the file is over 256 KB' }] };
  const lines = new LineCounter();
  const document = parseDocument(decodeText(bytes).text, { lineCounter: lines, prettyErrors: false });
  const [syntaxError] = document.errors;
  if (syntaxError) {
    return { errors: [{ line: lines.linePos(syntaxError.pos[0]).line, message: syntaxError.message }] };
  }

  let data: unknown;
  try {
    // A key whose entries are all commented out is null, and means the default.
    data = document.toJS({ reviver: (_key, value) => value ?? undefined }) ?? {};
  } catch (error) {
    return { errors: [{ line: 1, message: messageOf(error) }] };
  }

  const parsed = configSchema.safeParse(data);
  const keyErrors = parsed.success ? unknownNames(parsed.data) : parsed.error.issues.flatMap(describeIssue);
  if (parsed.success && keyErrors.length === 0) return { config: parsed.data };
  const errors = keyErrors.slice(0, MAX_ERRORS).map(([path, message]) => ({
    line: lines.linePos(offsetOf(document, path)).line,
    message: path.length > 0 ? `\`${path.join('.')}\`: ${message}` : message,
  }));
  return { errors: errors.sort((a, b) => a.line - b.line) };
}

export function describeConfigErrors(path: string, errors: readonly ConfigError[]): string {
  return `${path} is invalid: ${errors.map(({ line, message }) => `line ${line}: ${message}`).join('; ')}`;
}

function unknownNames(config: Config): KeyError[] {
  const passes = config.passes.map(({ name }) => `model/${name}`);
  const catalog = { checks: [...CATALOG.checks, ...passes], rules: knownRules(config) };
  const unknown = (section: keyof typeof CATALOG, noun: string): KeyError[] =>
    Object.keys(config[section])
      .filter((name) => !catalog[section].includes(name))
      .slice(0, MAX_ERRORS)
      .map((name) => [[section, name], `no such ${noun}.${didYouMean(name, catalog[section])}`]);
  const suppressed = config.suppress.flatMap(({ rule }, index): KeyError[] =>
    catalog.rules.some((id) => id === rule || id.startsWith(`${rule}/`))
      ? []
      : [[['suppress', index, 'rule'], `no such rule.${didYouMean(rule, catalog.rules)}`]],
  );
  return [...unknown('checks', 'check'), ...unknown('rules', 'rule'), ...suppressed];
}

function describeIssue(issue: z.core.$ZodIssue): KeyError[] {
  if (issue.code !== 'unrecognized_keys') return [[issue.path, issue.message.replace(/^Invalid input: /, '')]];
  const known = keysAt(configSchema, issue.path);
  return issue.keys.map((key) => [[...issue.path, key], `unknown key.${didYouMean(key, known)}`]);
}

function keysAt(schema: unknown, path: KeyPath): string[] {
  if (schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault || schema instanceof z.ZodOptional) {
    return keysAt(schema.unwrap(), path);
  }
  const [step, ...rest] = path;
  if (schema instanceof z.ZodArray) return keysAt(schema.element, rest);
  if (!(schema instanceof z.ZodObject)) return [];
  return step === undefined ? Object.keys(schema.shape) : keysAt(schema.shape[String(step)], rest);
}

/** Where the deepest key of `path` that exists is written. */
function offsetOf(document: Document, path: KeyPath): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : undefined;
    const key = isSeq(node) ? node.items[Number(step)] : pair?.key;
    if (!isNode(key)) break;
    offset = key.range?.[0] ?? offset;
    node = pair ? pair.value : key;
  }
  return offset;
}
