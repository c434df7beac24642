import type { Code, Span } from '../cpp/code.ts';
import type { FileScope } from '../cpp/declarations.ts';
import { only, truthOf, type Values } from '../cpp/expression.ts';
import { isName } from '../cpp/lexer.ts';
import type { Behaviour, Exit } from '../hook.ts';
import { Bindings } from './bindings.ts';
import { type BodyOptions, Calls, type ReadBody } from './calls.ts';
import { merge, Scopes, type State } from './variables.ts';

/** The statement that a `break` leaves. */
interface Breakable {
  exits: State;
  /** For a `switch`: the state at its head, its subject if that is known, and whether a `case` took it. */
  choice?: { entry: State; subject: number | undefined; isTaken: boolean; hasDefault: boolean };
}

const MAX_NESTING = 300;
const STATEMENT_KEYWORDS = new Set('return if else for while do switch case break continue goto enum'.split(' '));

/** Follows a function's statements for one origin. It does not enter lambdas or local classes. */
export function readBody(code: Code, file: FileScope, body: Span, options: BodyOptions): Behaviour {
  const read: ReadBody = (span, scopes) =>
    new BodyReader(code, new Bindings(code, file, span, scopes, calls)).read(span);
  const calls = new Calls(code, file, options, read);
  return read(body, new Scopes());
}

/** The flow of control. What the statements do to names is left to `Bindings`. */
class BodyReader {
  readonly #code: Code;
  readonly #bindings: Bindings;
  readonly #exits: Exit[] = [];
  readonly #breakables: Breakable[] = [];
  #skipped: State;
  #isRepeating = false;
  #depth = 0;

  constructor(code: Code, bindings: Bindings) {
    this.#code = code;
    this.#bindings = bindings;
  }

  get #state(): State {
    return this.#bindings.state;
  }

  set #state(state: State) {
    this.#bindings.state = state;
  }

  read([from, to]: Span): Behaviour {
    for (let index = from; index < to; ) index = this.#statement(index, to);
    return { exits: this.#exits, accesses: this.#bindings.accesses, escapes: this.#bindings.escapes };
  }

  #scoped(read: () => number): number {
    if (++this.#depth > MAX_NESTING) throw new Error('its code nests too deeply');
    const end = this.#bindings.scopes.within(read);
    this.#depth--;
    return end;
  }

  /** Reads the statement under a control statement, and returns its end. */
  #nested(index: number, to: number): number {
    return this.#scoped(() => (index < to ? this.#statement(index, to) : to));
  }

  #statement(index: number, to: number): number {
    const code = this.#code;
    const word = code.text(index);
    const block = code.inside(index, '{');
    if (block) {
      return this.#scoped(() => {
        for (let at = block[0]; at < block[1]; ) at = this.#statement(at, block[1]);
        return block[1] + 1;
      });
    }
    if (word === '[' && code.text(index + 1) === '[') return code.next(index);
    if (word === 'try' || word === '__try' || word === '__finally' || word === 'else') return index + 1;
    if (word === 'enum') return this.#bindings.readEnum(index, to);
    if (word === 'case' || (isName(word) && code.text(index + 1) === ':')) return this.#label(index, to);
    if (word === 'do') return this.#loop(undefined, index + 1, to);

    const head = code.inside(code.text(index + 1) === 'constexpr' ? index + 2 : index + 1, '(');
    if (head && word === 'if') return this.#scoped(() => this.#if(head, to));
    if (head && word === 'switch') return this.#scoped(() => this.#switch(head, to));
    if (head && (word === 'catch' || word === '__except')) this.#state ??= new Map();
    // A handler, or a macro with a block, may run or not, as a loop's body does.
    const hasBlock = head && word !== 'return' && isName(word) && code.text(head[1] + 1) === '{';
    if (head && (word === 'for' || word === 'while' || hasBlock)) {
      return this.#scoped(() => this.#loop(head, head[1] + 1, to));
    }

    // Macros and inline assembly go without a semicolon, so a keyword ends a statement too.
    let end = word === ';' ? index : code.next(index);
    if (head && /^[A-Z_]+$/.test(word) && isName(code.text(head[1] + 1))) end = head[1] + 1;
    else while (end < to && code.text(end) !== ';' && !STATEMENT_KEYWORDS.has(code.text(end))) end = code.next(end);
    if (word === 'return' || word === 'break' || word === 'continue' || word === 'goto') this.#leave(index, end);
    else this.#bindings.readSimple([index, Math.min(end, to)]);
    return code.text(end) === ';' ? end + 1 : end;
  }

  #leave(index: number, end: number): void {
    const code = this.#code;
    const word = code.text(index);
    const before = this.#state;
    if (word === 'return' && before) {
      const span: Span = [index + 1, end];
      for (const value of this.#bindings.readReturned(span)) {
        const line = code.line(index);
        this.#exits.push(
          Number.isNaN(value) ? { target: undefined, line, text: code.quote(span) } : { target: value >>> 0, line },
        );
      }
    }
    const left = this.#breakables.findLast(({ choice }) => word === 'break' || (word === 'continue' && !choice));
    if (left) left.exits = merge(left.exits, before);
    if (word === 'goto') this.#skipped = merge(this.#skipped, before);
    // Under an `#if` of its own the statement is missing from some builds, which go on past it.
    const isInEveryBuild = code.when(index) === code.when(end + 1);
    if (isInEveryBuild || code.when(index).length === 0) this.#state = undefined;
  }

  /** A chain of `else if` is read in a loop, as it can be long. */
  #if(first: Span, to: number): number {
    let afterBranches: State;
    let end = to;
    for (let head: Span | undefined = first; head; ) {
      const way = truthOf(this.#header(head));
      const before = this.#state;
      if (way === false) this.#state = undefined;
      end = this.#nested(head[1] + 1, to);
      afterBranches = merge(afterBranches, this.#state);
      this.#state = way === true ? undefined : before;
      const hasElse = this.#code.text(end) === 'else';
      head = hasElse && this.#code.text(end + 1) === 'if' ? this.#code.inside(end + 2, '(') : undefined;
      if (hasElse && !head) end = this.#nested(end + 1, to);
    }
    this.#state = merge(afterBranches, this.#state);
    return end;
  }

  #switch(head: Span, to: number): number {
    const subject = only(this.#header(head));
    const choice = { entry: this.#state, subject, isTaken: false, hasDefault: false };
    const breakable: Breakable = { exits: undefined, choice };
    const [from, end] = this.#code.inside(head[1] + 1, '{') ?? [0, 0];
    // Whether `default` is taken depends on the cases after it too.
    for (let at = this.#code.find('case', [from, end]); at < end; at = this.#code.find('case', [at + 1, end])) {
      choice.isTaken ||= subject !== undefined && this.#caseValue(at, end) === subject;
    }
    this.#breakables.push(breakable);
    this.#state = undefined;
    const after = this.#nested(head[1] + 1, to);
    this.#breakables.pop();
    this.#state = merge(this.#state, breakable.exits, choice.isTaken || choice.hasDefault ? undefined : choice.entry);
    return after;
  }

  #caseValue(index: number, to: number): number | undefined {
    return only(this.#bindings.constant([index + 1, this.#code.find(':', [index, to])]));
  }

  #label(index: number, to: number): number {
    const word = this.#code.text(index);
    const { choice } = this.#breakables.findLast((breakable) => breakable.choice) ?? {};
    if (choice && word === 'case') {
      const value = this.#caseValue(index, to);
      const isRuledOut = value !== undefined && choice.subject !== undefined && value !== choice.subject;
      if (!isRuledOut) this.#state = merge(this.#state, choice.entry);
    } else if (choice && word === 'default') {
      choice.hasDefault = true;
      if (!choice.isTaken) this.#state = merge(this.#state, choice.entry);
    } else {
      this.#state = merge(this.#state, this.#skipped) ?? new Map();
    }
    return this.#code.find(':', [index, to]) + 1;
  }

  /** The outermost loop is read twice if it changes a variable, so that its start sees what its end assigned. */
  #loop(head: Span | undefined, start: number, to: number): number {
    if (head) this.#header(head);
    const breakable: Breakable = { exits: head && this.#state };
    const before = this.#state;
    const isOutermost = !this.#isRepeating;
    this.#isRepeating = true;
    this.#breakables.push(breakable);
    const end = this.#nested(start, to);
    this.#state = merge(this.#state, breakable.exits);
    if (isOutermost && this.#state && this.#state !== before) {
      breakable.exits = this.#state;
      this.#nested(start, to);
      this.#state = merge(this.#state, breakable.exits);
    }
    this.#breakables.pop();
    this.#isRepeating = !isOutermost;
    return end;
  }

  /** Reads what stands in the parentheses of a control statement, and gives the value of its last part. */
  #header(head: Span): Values {
    const parts = this.#code.split(head, ';');
    for (const part of parts) this.#bindings.readSimple(part);
    return this.#bindings.constant(parts.at(-1) ?? head);
  }
}
