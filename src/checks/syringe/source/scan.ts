import { MACRO_NAMES, type MacroName } from '../config.ts';
import type { Code, Span } from '../cpp/code.ts';
import { areExclusive, type Condition } from '../cpp/conditions.ts';
import { FileScope } from '../cpp/declarations.ts';
import { preprocess } from '../cpp/preprocess.ts';
import { ACCESS_MACROS } from './accesses.ts';
import { OFFSET_MACROS } from './calls.ts';
import { type Form, type MacroError, readForm } from './forms.ts';

/** One use of a hook or patch macro. */
export interface MacroUse {
  macro: MacroName;
  /** The macro's name as written. */
  spelling: string;
  line: number;
  when: readonly Condition[];
  /** From the macro's name to its closing parenthesis. */
  span: Span;
  form: Form | MacroError;
  body?: Span;
}

export interface SourceFile {
  path: string;
  text: string;
  code: Code;
  scope: FileScope;
  uses: MacroUse[];
  /** Bodies that are exported by name, for `DEFINE_HOOK_AGAIN` to refer to. */
  exported: { name: string; body: Span }[];
}

const HOOK_SHAPE = /\n([A-Z][A-Z\d_]{2,60})\(0x[\dA-Fa-f]{6,8}, ?\w+, ?\w+\)\s{0,8}\{/g;

/** Finds the uses of the hook and patch macros in C++ source. */
export class Scanner {
  readonly #macros: ReadonlyMap<string, MacroName>;
  readonly #mention: RegExp;

  constructor(aliases: Readonly<Record<string, MacroName>>) {
    this.#macros = new Map([...MACRO_NAMES.map((name) => [name, name] as const), ...Object.entries(aliases)]);
    this.#mention = new RegExp(`\\b(?:${[...this.#macros.keys(), 'EXPORT_FUNC'].join('|')})\\b`);
  }

  /** A quick test, so that most files need not be parsed. */
  mentionsHooks(text: string): boolean {
    return this.#mention.test(text);
  }

  /** The macros that are used as `DEFINE_HOOK` is, though neither the config nor this file says what they are. */
  unknownMacrosIn(text: string): string[] {
    const names = new Set([...text.matchAll(HOOK_SHAPE)].map(([, name = '']) => name));
    return [...names].filter((name) => !this.#macros.has(name) && !text.includes(`define ${name}`));
  }

  scan(path: string, text: string): SourceFile {
    const isReserved = (name: string): boolean =>
      this.#macros.has(name) || ACCESS_MACROS.has(name) || OFFSET_MACROS.has(name) || name === 'EXPORT_FUNC';
    const code = preprocess(text, isReserved);
    const file: SourceFile = { path, text, code, scope: new FileScope(code), uses: [], exported: [] };
    for (let index = 0; index < code.length; index++) {
      if (code.text(index + 1) !== '(') continue;
      const spelling = code.text(index);
      const macro = this.#macros.get(spelling);
      if (!macro && spelling !== 'EXPORT_FUNC') continue;
      const span: Span = [index, code.next(index + 1)];
      const body = code.inside(span[1], '{');
      if (macro) {
        const form = readForm(code, index, macro, file.scope);
        file.uses.push({ macro, spelling, line: code.line(index), when: code.when(index), span, form, body });
      } else if (body) {
        file.exported.push({ name: code.text(index + 2), body });
      }
    }
    shareBodies(file.uses);
    return file;
  }
}

/** A hook that is declared once in each branch of an `#if` has its body after the last of them. */
function shareBodies(uses: MacroUse[]): void {
  for (let index = uses.length - 2; index >= 0; index--) {
    const [use, next] = [uses[index], uses[index + 1]];
    if (use && next?.span[0] === use.span[1] && areExclusive(use.when, next.when)) use.body = next.body;
  }
  // Where each branch also opens the body, the later ones stand inside the first one's braces.
  for (const [index, use] of uses.entries()) {
    const { body, when = [] } = uses[index - 1] ?? {};
    if (body && use.span[1] < body[1] && areExclusive(use.when, when)) use.body ??= [use.span[1], body[1]];
  }
}

/** Whether a file only lists hooks, as one that describes another extension does. */
export function isList({ uses }: SourceFile, minimum: number): boolean {
  const hooks = uses.filter(({ macro, form }) => macro === 'DEFINE_HOOK' && 'address' in form);
  return hooks.length >= minimum && uses.every(({ body }) => !body);
}
