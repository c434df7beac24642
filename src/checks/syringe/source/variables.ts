import type { Definition } from '../cpp/declarations.ts';
import { ANYTHING, union, type Values } from '../cpp/expression.ts';

/** What is known of a local variable. */
export interface Variable {
  isAutomatic: boolean;
  isArray?: boolean;
  /** The automatic local whose address it was given. */
  pointsTo?: string;
  /** Whether it refers, or points, to a slot of the game's stack. */
  slot?: 'reference' | 'pointer';
  /** For a variable that never changes. */
  fixed?: Values;
  /** For a lambda: its parameters and body. For YRpp's `retfunc`: what calling it gives. */
  callable?: Definition | Values;
}

/** What the changing variables hold at one point of a body. Undefined where control never arrives. */
export type State = ReadonlyMap<Variable, Values> | undefined;

export function merge(...states: State[]): State {
  return states.reduce((merged, state) => {
    if (!merged || !state || merged === state) return merged ?? state;
    const both = new Map(merged);
    for (const [variable, values] of state) both.set(variable, union(merged.get(variable) ?? [], values));
    return both;
  }, undefined);
}

const MAX_FOLLOWED = 32;

export function assign(state: State, variable: Variable, values: Values): State {
  if (!state || (!state.has(variable) && state.size >= MAX_FOLLOWED)) return state;
  return new Map(state).set(variable, values);
}

/** A variable that was declared without a value and never given one could hold anything. */
export function valuesOf(variable: Variable, state: State): Values {
  const values = variable.fixed ?? state?.get(variable);
  return values?.length ? values : ANYTHING;
}

/** Nested blocks of names. */
export class Scopes {
  readonly #blocks: (Map<string, Variable> | undefined)[] = [undefined];
  readonly #outer: Scopes | undefined;

  /** `outer` holds what a lambda captures. */
  constructor(outer?: Scopes) {
    this.#outer = outer;
  }

  get(name: string): Variable | undefined {
    for (let depth = this.#blocks.length - 1; depth >= 0; depth--) {
      const variable = this.#blocks[depth]?.get(name);
      if (variable) return variable;
    }
    return this.#outer?.get(name);
  }

  declare(name: string, variable: Variable): void {
    const depth = this.#blocks.length - 1;
    this.#blocks[depth] = (this.#blocks[depth] ?? new Map()).set(name, variable);
  }

  within<T>(read: () => T): T {
    this.#blocks.push(undefined);
    const result = read();
    this.#blocks.pop();
    return result;
  }
}
