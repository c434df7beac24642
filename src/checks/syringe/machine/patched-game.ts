import { areExclusive } from '../cpp/conditions.ts';
import { endOf, type Hook, type ListedHook } from '../hook.ts';
import type { HookIndex } from '../hook-index.ts';
import { FunctionFlow } from './function-flow.ts';
import type { GameCode, GameFunction, Instruction } from './game-code.ts';

/** The game's code, together with the hooks and patches that are written over it. */
export class PatchedGame {
  readonly code: GameCode;
  /** The known instructions that start within each changed hook, except where raw bytes replace the game's code. */
  readonly overwritten = new Map<Hook, Instruction[]>();
  /** The addresses about which nothing can be said, by hook. */
  readonly unknown = new Map<Hook, Set<number>>();
  readonly #index: HookIndex;
  readonly #flows = new Map<GameFunction, FunctionFlow>();

  constructor(code: GameCode, index: HookIndex) {
    this.code = code;
    this.#index = index;
  }

  async readOverwritten(hook: Hook): Promise<void> {
    if (hook.kind === 'data' || this.isRewritten(hook.address, hook)) return;
    const instructions: Instruction[] = [];
    for (let address = hook.address; address < endOf(hook); address++) {
      const lookup = await this.code.instructionAt(address);
      if (typeof lookup === 'string' || lookup.address !== address) {
        if (address === hook.address) break;
      } else {
        instructions.push(lookup);
        address = lookup.end - 1;
      }
    }
    this.overwritten.set(hook, instructions);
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
