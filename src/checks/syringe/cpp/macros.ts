import type { Span } from './code.ts';
import { isName, type Tokens } from './lexer.ts';

interface Macro {
  /** Absent for a macro without parentheses. */
  parameters?: string[];
  body: string[];
  /** Whether every build of the file has it. */
  isCertain: boolean;
  /** Whether another `#if` branch gives it another body, so that we cannot know which applies. */
  isAmbiguous: boolean;
}

const MAX_NESTING = 32;
/** Macros that double their text at each level would otherwise fill the memory. */
const EXPANSION_ALLOWANCE = 200_000;

/** The macros that one file defines for itself. */
export class Macros {
  readonly #defined = new Map<string, Macro>();
  readonly #reserved: (name: string) => boolean;
  #allowance: number;

  /** `reserved` names are never expanded: the reader knows what they mean. */
  constructor(reserved: (name: string) => boolean, tokenCount: number) {
    this.#reserved = reserved;
    this.#allowance = EXPANSION_ALLOWANCE + tokenCount * 20;
  }

  get isExhausted(): boolean {
    return this.#allowance <= 0;
  }

  /** `hasParameters` if a parenthesis follows the name without a space. */
  define([name, ...words]: readonly string[], hasParameters: boolean, isCertain: boolean): void {
    if (!name || this.#reserved(name)) return;
    const bodyStart = hasParameters ? words.indexOf(')') + 1 : 0;
    const parameters = words.slice(1, bodyStart - 1).filter((word) => word !== ',');
    const body = words.slice(bodyStart);
    const earlier = this.#defined.get(name);
    const isAmbiguous = !isCertain && !!earlier && (earlier.isAmbiguous || earlier.body.join() !== body.join());
    this.#defined.set(name, { parameters: hasParameters ? parameters : undefined, body, isCertain, isAmbiguous });
  }

  undefine(name: string): void {
    this.#defined.delete(name);
  }

  isCertain(name: string): boolean {
    return this.#defined.get(name)?.isCertain ?? false;
  }

  /** Appends the `span` of `input` to `output`, with macros replaced. What they produce takes the line of their use. */
  expand(input: Tokens, [from, to]: Span, output: Tokens, active: readonly string[] = []): void {
    for (let index = from; index < to; index++) {
      const word = input.words[index] as string;
      const line = input.lines[index] ?? 0;
      const macro = this.#defined.size > 0 ? this.#defined.get(word) : undefined;
      const isUsable = macro && !macro.isAmbiguous && !this.isExhausted && active.length < MAX_NESTING;
      const call = isUsable && macro.parameters ? this.#argumentsAt(input.words, [index + 1, to]) : undefined;
      if (!isUsable || active.includes(word) || (macro.parameters && !call)) {
        output.words.push(word);
        output.lines.push(line);
        continue;
      }
      const words = this.#substitute(macro, call?.args ?? []);
      this.expand({ words, lines: words.map(() => line) }, [0, words.length], output, [...active, word]);
      index = call?.end ?? index;
    }
  }

  #argumentsAt(words: readonly string[], [start, to]: Span): { args: string[][]; end: number } | undefined {
    if (words[start] !== '(') return undefined;
    const args: string[][] = [[]];
    let depth = 0;
    for (let index = start + 1; index < to && this.#allowance-- > 0; index++) {
      const text = words[index] ?? '';
      depth += text === '(' ? 1 : text === ')' ? -1 : 0;
      if (depth < 0) return { args, end: index };
      if (depth === 0 && text === ',') args.push([]);
      else args.at(-1)?.push(text);
    }
    return undefined;
  }

  #substitute({ parameters = [], body }: Macro, args: string[][]): string[] {
    const words: string[] = [];
    for (const [index, word] of body.entries()) {
      const position = parameters.indexOf(word === '__VA_ARGS__' ? '...' : word);
      if (word === '##' || (word === '#' && isName(body[index + 1] ?? '')) || this.isExhausted) continue;
      let replacement = position === -1 ? [word] : (args[position] ?? []);
      if (word === '__VA_ARGS__') replacement = args.slice(position).flatMap((arg, at) => (at ? [',', ...arg] : arg));
      if (body[index - 1] === '#') replacement = [JSON.stringify(replacement.join(' '))];
      this.#allowance -= replacement.length + 1;
      for (const [at, text] of replacement.entries()) {
        const isPasted = at === 0 && body[index - 1] === '##' && words.at(-1) !== ',';
        if (isPasted) this.#allowance -= text.length;
        words.push(isPasted ? (words.pop() ?? '') + text : text);
      }
    }
    return words;
  }
}
