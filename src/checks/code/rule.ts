import type { Change } from '../../core/change.ts';
import type { CheckContext } from '../../core/check.ts';
import type { FailingSample, Rule, Sample } from '../../core/rule.ts';
import { shorten } from '../../core/words.ts';
import type { Format, Language } from './languages.ts';
import type { Database } from './sql/database.ts';
import type { Node } from './syntax/node.ts';
import type { Call, Source } from './syntax/source.ts';

export { type DiagnosticInit, defineRule } from '../../core/rule.ts';
export type { Call, Node, Source };

export interface Edit {
  start: number;
  end: number;
  text: string;
}

/** Where in a file a rule reports. The identity of a node's diagnostic defaults to the node's code. */
export type Location = ({ node: Node; edits?: Edit[] } | { line: number }) & {
  /** Of the diagnostics that share this key, only the first is kept. It defaults to the node. */
  oncePer?: unknown;
};

export interface TextFile {
  path: string;
  text: string;
  format: Format;
  database: Database;
}

export type WholeChange = CheckContext & { change: Change };

/** A rule gets a `Source` for each of its `languages`, a `TextFile` for each of its `formats`, or else the change. */
export interface CodeRule<Input = Source>
  extends Rule<Input, Input extends WholeChange ? { file: string; line: number } : Location> {
  /** Each language and format has a quick test that a file's text must pass to be worth searching. */
  languages?: Partial<Record<Language, RegExp>>;
  formats?: Partial<Record<Format, RegExp>>;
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

/** Makes samples of one file at `path`, from their lines. `failsAt` states the expected finding. */
export function sampleAt(path: string, ...header: string[]) {
  return (...lines: string[]): Sample & { failsAt(line: FailingSample['line'], fix?: string): FailingSample } => {
    const head = { [path]: `${[...header, ...lines].join('\n')}\n` };
    return { head, failsAt: (line, fix) => ({ head, line, fix }) };
  };
}

export const js = sampleAt('app.js');
export const ts = sampleAt('app.ts');
export const jsx = sampleAt('app.jsx');
export const py = sampleAt('app.py');
export const migration = sampleAt('migrations/002_orders.sql');
export const go = sampleAt('app.go', 'package app', '');
export const dockerfile = sampleAt('Dockerfile', 'FROM node:22');
export const jsTest = sampleAt('cart.test.js');
export const pyTest = sampleAt('test_cart.py');
export const goTest = sampleAt('cart_test.go', 'package cart');

const JOB = ['jobs:', '  check:', '    runs-on: ubuntu-latest', '    steps:'];
export const workflow = (trigger: string, ...steps: string[]) =>
  sampleAt('.github/workflows/ci.yml')(`on: ${trigger}`, ...JOB, ...steps.map((line) => `      ${line}`));
export const expression = (code: string): string => `\${{ ${code} }}`;

/** Samples whose lines are the body of a request handler. */
export const handler = {
  js: (imports: string, ...body: string[]) =>
    js(...(imports ? [imports] : []), "app.get('/', async (req, res) => {", ...body.map((line) => `  ${line}`), '});'),
  py: (imports: string, ...body: string[]) =>
    py(...(imports ? [imports] : []), 'from flask import request', 'def view():', ...body.map((line) => `    ${line}`)),
  go: (imports: string, ...body: string[]) =>
    go(
      ...['net/http', ...imports.split(' ').filter(Boolean)].map((path) => `import "${path}"`),
      'func handle(w http.ResponseWriter, r *http.Request) {',
      ...body.map((line) => `\t${line}`),
      '}',
    ),
};
