import type { Confidence, Severity } from '../../core/finding.ts';
import type { RuleMeta, Sample } from '../../core/rule.ts';
import { shorten } from '../../core/words.ts';
import type { Format, Language } from './languages.ts';
import type { Database } from './sql/database.ts';
import type { Node } from './syntax/node.ts';
import type { Source } from './syntax/source.ts';

export interface Edit {
  start: number;
  end: number;
  text: string;
}

/** One fault in a parsed file. */
export interface Hit {
  node: Node;
  description: string;
  suggestion: string;
  severity?: Severity;
  confidence?: Confidence;
  /** What makes it the same fault after an edit nearby. Defaults to the node's code. */
  identity?: string;
  edits?: Edit[];
}

/** One fault in a file that is not read as a syntax tree. */
export interface TextHit extends Omit<Hit, 'node' | 'edits'> {
  line: number;
}

export interface TextFile {
  path: string;
  text: string;
  format: Format;
  database: Database;
}

export interface CodeRule extends RuleMeta {
  /** The languages it covers, each with a quick test that a file's text must pass to be worth searching. */
  languages?: Partial<Record<Language, RegExp>>;
  find?(source: Source): Iterable<Hit>;
  /** The same, for files with no syntax tree. */
  formats?: Partial<Record<Format, RegExp>>;
  findInText?(file: TextFile): Iterable<TextHit>;
  /** Defaults to `source`: everything but tests. Fixtures are never searched. */
  files?: 'source' | 'tests' | 'all';
}

/** For a rule that no word in a file can rule out. */
export const ANY_TEXT = /\S/;

export function replace(node: Node, text: string): Edit {
  return { start: node.start, end: node.end, text };
}

/** Code with its layout taken out, for comparing. Spaces inside a string still count. */
export function compact({ text }: Pick<Node, 'text'>): string {
  return text.replace(/("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`[^`]*`)|\s+/g, '$1');
}

/** Code as a message quotes it. */
export function quote(code: Node | string): string {
  const text = typeof code === 'string' ? code : code.text;
  return `\`${shorten(text.replace(/\s+/g, ' ').replaceAll('`', "'"), 60)}\``;
}

/** Makes samples of one file at `path`, from their lines. */
export function sampleAt(path: string): (...lines: string[]) => Sample {
  return (...lines) => ({ head: { [path]: `${lines.join('\n')}\n` } });
}

export const js = sampleAt('app.js');
export const ts = sampleAt('app.ts');
export const jsx = sampleAt('app.jsx');
export const py = sampleAt('app.py');
export const migration = sampleAt('migrations/002_orders.sql');
export const go = (...lines: string[]): Sample => sampleAt('app.go')('package app', '', ...lines);

/** Samples whose lines are the body of a request handler. */
export const handler = {
  js: (imports: string, ...body: string[]): Sample =>
    js(...(imports ? [imports] : []), "app.get('/', async (req, res) => {", ...body.map((line) => `  ${line}`), '});'),
  py: (imports: string, ...body: string[]): Sample =>
    py(...(imports ? [imports] : []), 'from flask import request', 'def view():', ...body.map((line) => `    ${line}`)),
  go: (imports: string, ...body: string[]): Sample =>
    go(
      ...['net/http', ...imports.split(' ').filter(Boolean)].map((path) => `import "${path}"`),
      'func handle(w http.ResponseWriter, r *http.Request) {',
      ...body.map((line) => `\t${line}`),
      '}',
    ),
};
