import type { Condition } from './conditions.ts';
import type { Tokens } from './lexer.ts';

/** Tokens `from` up to, and without, `to`. */
export type Span = readonly [from: number, to: number];

const BRACKETS = '([{)]}';
const MAX_TEMPLATE_TOKENS = 64;
const MAX_QUOTED_TOKENS = 100;
const ALWAYS: readonly Condition[] = [];

/** A list of tokens whose brackets are paired, so that a reader can step over them. */
export class Code {
  readonly length: number;
  readonly #words: readonly string[];
  readonly #lines: readonly number[];
  readonly #conditions: readonly (readonly Condition[])[];
  readonly #closers: Int32Array;

  constructor({ words, lines }: Tokens, conditions: readonly (readonly Condition[])[] = []) {
    this.length = words.length;
    this.#words = words;
    this.#lines = lines;
    this.#conditions = conditions;
    this.#closers = new Int32Array(words.length);
    // Each kind pairs by itself, so that a missing parenthesis does not unpair the braces around it.
    const open: number[][] = [[], [], []];
    for (let index = 0; index < words.length; index++) {
      const word = words[index] as string;
      const kind = word.length === 1 ? BRACKETS.indexOf(word) : -1;
      const partner = kind >= open.length ? open[kind - open.length]?.pop() : undefined;
      if (partner !== undefined) this.#closers[partner] = index;
      else if (kind !== -1) open[kind]?.push(index);
    }
  }

  text(index: number): string {
    return (index >= 0 && index < this.length && this.#words[index]) || '';
  }

  line(index: number): number {
    return this.#lines[index] ?? 1;
  }

  /** The `#if` conditions around a token that the file alone does not decide. */
  when(index: number): readonly Condition[] {
    return this.#conditions[index] ?? ALWAYS;
  }

  /** The index after the token, or after the whole group that it opens. */
  next(index: number): number {
    return (this.#closers[index] || index) + 1;
  }

  /** What lies between `opener` at `index` and its partner. Undefined for another token, or one never closed. */
  inside(index: number, opener: string): Span | undefined {
    const closer = this.#closers[index];
    return closer && this.text(index) === opener ? [index + 1, closer] : undefined;
  }

  /** The first `text` outside any bracket, or else the span's end. */
  find(text: string, [from, to]: Span): number {
    let index = from;
    while (index < to && this.text(index) !== text) index = this.next(index);
    return Math.min(index, to);
  }

  split([from, to]: Span, separator = ','): Span[] {
    const parts: Span[] = [];
    for (let start = from; start < to; ) {
      const end = this.find(separator, [start, to]);
      parts.push([start, end]);
      start = end + 1;
    }
    return parts;
  }

  /** The index after the template arguments that open at `index`, or `index` if there are none. */
  afterTemplate(index: number): number {
    if (this.text(index) !== '<') return index;
    let depth = 0;
    for (let at = index; at < index + MAX_TEMPLATE_TOKENS; at = this.next(at)) {
      const text = this.text(at);
      if (text === ';' || text === '?' || text === '||') break;
      depth += text === '<' ? 1 : text === '>' ? -1 : text === '>>' ? -2 : 0;
      if (depth <= 0) return at + 1;
    }
    return index;
  }

  words([from, to]: Span): string[] {
    return this.#words.slice(from, to);
  }

  /** The tokens as a person would write them. */
  quote(span: Span): string {
    if (span[1] - span[0] === 1) return this.text(span[0]);
    return this.words([span[0], Math.min(span[1], span[0] + MAX_QUOTED_TOKENS)])
      .join(' ')
      .replace(/ ?(::|->|[.(<[]) ?| ([)>\],*])/g, '$1$2');
  }
}
