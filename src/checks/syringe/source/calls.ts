import type { Code, Span } from '../cpp/code.ts';
import type { Definition, FileScope } from '../cpp/declarations.ts';
import { ANYTHING, evaluate, type Names, only, UNKNOWN, union, type Values } from '../cpp/expression.ts';
import type { Behaviour } from '../hook.ts';
import { Scopes, type Variable } from './variables.ts';

export interface BodyOptions {
  /** What `R->Origin()` gives. */
  origin: number;
  /** Whether to leave out the branches that this origin cannot take. */
  followsOrigin: boolean;
}

export type ReadBody = (body: Span, scopes: Scopes) => Behaviour;

/** The sign that each gives its second argument. */
export const OFFSET_MACROS = new Map([
  ['STACK_OFFSET', 1],
  ['STACK_OFFS', -1],
]);

/** How many calls are followed for one hook. The limit also ends recursion. */
const MAX_CALLS = 32;

/** What the calls in a hook give: the macros of YRpp, the file's own functions, and local lambdas. */
export class Calls {
  readonly options: BodyOptions;
  readonly #code: Code;
  readonly #file: FileScope;
  readonly #read: ReadBody;
  #callsLeft = MAX_CALLS;

  constructor(code: Code, file: FileScope, options: BodyOptions, read: ReadBody) {
    this.#code = code;
    this.#file = file;
    this.options = options;
    this.#read = read;
  }

  ofMacro(callee: string, [first, second]: Span[], names: Names): Values | undefined {
    if (callee === 'R->Origin') return [this.options.origin];
    const sign = OFFSET_MACROS.get(callee);
    if (!sign || !first || !second) return undefined;
    const [a, b] = [only(evaluate(this.#code, first, names)), only(evaluate(this.#code, second, names))];
    return a === undefined || b === undefined ? ANYTHING : [a + sign * b];
  }

  ofFunction(callee: string, args: Span[], names: Names, caller: Scopes): Values | undefined {
    const local = caller.get(callee);
    const definition = local ? local.callable : this.#file.functionNamed(callee);
    if (!definition || !('body' in definition)) return definition;
    if (this.#callsLeft-- <= 0) return undefined;

    const scopes = new Scopes(local && caller);
    const assigned = this.#code.words(definition.body).filter((_, at, words) => /^[-+|]?=$/.test(words[at + 1] ?? ''));
    for (const [position, parameter] of this.#code.split(definition.parameters).entries()) {
      const name = this.#code.text(this.#code.find('=', parameter) - 1);
      const arg = assigned.includes(name) ? undefined : args[position];
      scopes.declare(name, { isAutomatic: false, fixed: arg ? evaluate(this.#code, arg, names) : ANYTHING });
    }
    const { exits } = this.#read(definition.body, scopes);
    return exits.length > 0 ? union(exits.map(({ target }) => target ?? UNKNOWN)) : undefined;
  }
}

/** What a declared variable does when it is called, if it is a lambda or one of YRpp's `retfunc` helpers. */
export function callableOf(code: Code, type: string, [from, to]: Span, names: Names): Variable['callable'] {
  if (type.startsWith('retfunc')) {
    const [, address] = code.split(code.inside(from, '(') ?? code.inside(from, '{') ?? [0, 0]);
    return address && evaluate(code, address, names);
  }
  const body = code.text(from) === '[' ? code.inside(code.find('{', [from, to]), '{') : undefined;
  const lambda: Definition | undefined = body && { parameters: code.inside(code.next(from), '(') ?? [0, 0], body };
  return body?.[1] === to - 1 ? lambda : undefined;
}
