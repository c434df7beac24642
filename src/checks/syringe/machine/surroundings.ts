import type { SyringeConfig } from '../config.ts';
import type { Neighbours } from '../conflicts.ts';
import { areExclusive } from '../cpp/conditions.ts';
import type { Hook, ListedHook } from '../hook.ts';
import { FunctionFlow } from './function-flow.ts';
import type { GameCode, GameFunction } from './game-code.ts';

/** The game as the rules see it: its code, and everything else that is written over that code. */
export class Surroundings {
  readonly code: GameCode;
  readonly loader: SyringeConfig['loader'];
  /** The addresses about which nothing can be said, by hook. */
  readonly unknown = new Map<Hook, Set<number>>();
  readonly #index: Neighbours;
  readonly #flows = new Map<GameFunction, FunctionFlow>();

  constructor(code: GameCode, index: Neighbours, loader: SyringeConfig['loader']) {
    this.code = code;
    this.#index = index;
    this.loader = loader;
  }

  /** The hooks and patches over `address`, other than `hook`. */
  othersAt(address: number, hook: Hook): (Hook | ListedHook)[] {
    return this.#index.covering(address).filter((other) => other !== hook && !areExclusive(other.when, hook.when));
  }

  /** Whether a patch of raw bytes puts other code at `address` than the executable shows. */
  isRewritten(address: number, hook: Hook): boolean {
    return this.othersAt(address, hook).some(({ kind }) => kind === 'data');
  }

  noteUnknown(address: number, hook: Hook): void {
    this.unknown.set(hook, (this.unknown.get(hook) ?? new Set<number>()).add(address));
  }

  /** The function in which an instruction starts at `address`. */
  async flowAt(address: number): Promise<FunctionFlow | undefined> {
    const found = await this.code.functionAt(address);
    if (!found?.instructions.has(address)) return undefined;
    const flow = this.#flows.get(found) ?? new FunctionFlow(found, this.code);
    this.#flows.set(found, flow);
    return flow;
  }
}
