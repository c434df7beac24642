import type { Code, Span } from '../cpp/code.ts';
import { type Declaration, declarationsIn, type FileScope, readEnum } from '../cpp/declarations.ts';
import { ANYTHING, evaluate, type Names, truthOf, union, type Values } from '../cpp/expression.ts';
import type { Access, Escape } from '../hook.ts';
import { addressedLocal, type Reader, readAccesses } from './accesses.ts';
import { type Calls, callableOf } from './calls.ts';
import { assign, type Scopes, type State, type Variable, valuesOf } from './variables.ts';

const CHANGES = new Set('+= -= *= /= %= &= |= ^= <<= >>= ++ --'.split(' '));
const STATEMENT_STARTS = new Set([';', '{', '}', ')', ':', 'else']);

/** What the names of one function mean and hold, as its statements are read in order. */
export class Bindings implements Names, Reader {
  readonly code: Code;
  readonly names: Names = this;
  readonly scopes: Scopes;
  readonly accesses: Access[] = [];
  readonly escapes: Escape[] = [];
  state: State = new Map();
  readonly #file: FileScope;
  readonly #calls: Calls;
  /** The names in `return` statements: the only changing variables worth following. */
  readonly #returned = new Set<string>();
  readonly #reassigned = new Set<string>();

  constructor(code: Code, file: FileScope, [from, to]: Span, scopes: Scopes, calls: Calls) {
    this.code = code;
    this.scopes = scopes;
    this.#file = file;
    this.#calls = calls;
    let isReturning = false;
    for (let index = from; index < to; index++) {
      const text = code.text(index);
      isReturning = text === 'return' || (isReturning && text !== ';');
      if (isReturning) this.#returned.add(text);
      const isAssignment =
        text === '=' ? STATEMENT_STARTS.has(code.text(index - 2)) : text.length === 2 && CHANGES.has(text);
      if (isAssignment) this.#reassigned.add(code.text(index - 1));
    }
  }

  value(name: string): Values | undefined {
    return this.#valueIn(this.state, name);
  }

  call(callee: string, args: Span[]): Values | undefined {
    return this.#calls.ofMacro(callee, args, this) ?? this.#calls.ofFunction(callee, args, this, this.scopes);
  }

  decide(condition: Span): boolean | undefined {
    return truthOf(this.constant(condition));
  }

  /** The value of an expression from constants and the origin alone. Only this may rule out a branch. */
  constant(span: Span): Values {
    if (!this.#calls.options.followsOrigin) return ANYTHING;
    const names: Names = {
      value: (name) => this.#valueIn(undefined, name),
      call: (callee, args) => this.#calls.ofMacro(callee, args, names),
    };
    return evaluate(this.code, span, names);
  }

  readReturned(span: Span): Values {
    readAccesses(this, span);
    return evaluate(this.code, span, this);
  }

  /** Reads an `enum`, and the variable that may be declared with it. Returns its end. */
  readEnum(index: number, to: number): number {
    const end = readEnum(this.code, index, this, (name, fixed) =>
      this.scopes.declare(name, { isAutomatic: false, fixed }),
    );
    const semicolon = this.code.find(';', [end, to]);
    if (semicolon === end || this.code.text(end - 1) !== '}') return end;
    const initializer: Span | undefined = this.code.text(end + 1) === '=' ? [end + 2, semicolon] : undefined;
    this.#define({ name: this.code.text(end), isConstant: false, isAutomatic: true, isArray: false, initializer }, '');
    return semicolon;
  }

  /** Reads a declaration or an expression. */
  readSimple(span: Span): void {
    const { code } = this;
    if (this.state) readAccesses(this, span);
    const declarations = declarationsIn(code, span);
    const type = code.text(code.text(span[0]) === 'const' ? span[0] + 1 : span[0]);
    for (const declaration of declarations) this.#define(declaration, type);
    if (this.state?.size)
      this.#followChanges(declarations.length > 0 ? (declarations[0]?.initializer ?? [0, 0]) : span);
  }

  #define({ name, isConstant, isAutomatic, isArray, initializer }: Declaration, type: string): void {
    const { code } = this;
    const isSteady = initializer && !this.#reassigned.has(name);
    const isOrigin = isSteady && code.text(initializer[0] + 2) === 'Origin';
    const isFixed = !isArray && (isConstant || isOrigin);
    const isReturned = this.#returned.has(name);
    // Most constants are not addresses, so the functions that they call are not followed.
    const macrosOnly: Names = {
      value: (other) => this.value(other),
      call: (callee, args) => this.#calls.ofMacro(callee, args, this),
    };
    const values =
      initializer && (isFixed || isReturned) ? evaluate(code, initializer, isReturned ? this : macrosOnly) : [];
    const variable: Variable = {
      isAutomatic,
      isArray,
      fixed: isFixed ? values : undefined,
      pointsTo: isSteady ? addressedLocal(this, initializer) : undefined,
      callable: isSteady && isReturned ? callableOf(code, type, initializer, this) : undefined,
    };
    this.scopes.declare(name, variable);
    if (isReturned && isAutomatic && !isArray && !isFixed) this.state = assign(this.state, variable, values);
  }

  #followChanges([from, to]: Span): void {
    const { code } = this;
    for (let index = from; index < to; index++) {
      const variable = this.#returned.has(code.text(index)) ? this.scopes.get(code.text(index)) : undefined;
      const [before, after] = [code.text(index - 1), code.text(index + 1)];
      if (!variable || !this.state?.has(variable) || before === '.' || before === '->') continue;
      if (index === from && after === '=') {
        this.state = assign(this.state, variable, evaluate(code, [index + 2, to], this));
      } else if (CHANGES.has(after) || CHANGES.has(before)) {
        this.state = assign(this.state, variable, ANYTHING);
      } else if (after === '=' || before === '&' || (index > from && /^[(,]$/.test(before) && /^[),]$/.test(after))) {
        // A lambda, or a function that takes it by reference, may change it.
        this.state = assign(this.state, variable, union(valuesOf(variable, this.state), ANYTHING));
      }
    }
  }

  #valueIn(state: State, name: string): Values | undefined {
    const variable = this.scopes.get(name);
    return variable ? valuesOf(variable, state) : this.#file.value(name);
  }
}
