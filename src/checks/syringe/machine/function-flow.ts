import { groupBy } from '../../../core/collections.ts';
import type { Instruction } from './game-code.ts';
import { type GameCode, type GameFunction, reachable, successorsOf } from './game-code.ts';

/** Where a register's value comes from: a register of the caller, an instruction, or an unknown place. */
export type Origin = { caller: string } | Instruction | 'unknown';

/** A call may change these, and must keep the others. */
const VOLATILE = new Set(['EAX', 'ECX', 'EDX']);

/** Analyses the flow of control and of values within one function. */
export class FunctionFlow {
  readonly function: GameFunction;
  readonly #code: GameCode;
  readonly #incoming: Map<number, { from: Instruction }[]>;
  #depths: Promise<Map<number, number>> | undefined;

  constructor(found: GameFunction, code: GameCode) {
    this.function = found;
    this.#code = code;
    const edges = [...found.instructions.values()].flatMap((from) =>
      successorsOf(found, from).map((to) => ({ from, to })),
    );
    this.#incoming = groupBy(edges, ({ to }) => to);
  }

  next(address: number): readonly number[] {
    const instruction = this.function.instructions.get(address);
    return instruction ? successorsOf(this.function, instruction) : [];
  }

  /** What last set `register` on each path to `address`. */
  originsOf(register: string, address: number, { throughCopies = false } = {}): Origin[] {
    const origins = new Set<Origin>();
    const wanted = new Map([[`${register}${address}`, { register, address }]]);
    for (const { register, address } of wanted.values()) {
      const incoming = this.#incoming.get(address) ?? [];
      if (address === this.function.entry) origins.add({ caller: register });
      else if (incoming.length === 0) origins.add('unknown');
      for (const { from } of incoming) {
        const isChanged = from.changes.includes(register) || (from.flow === 'call' && VOLATILE.has(register));
        const isCopy = throughCopies && from.overwrites.includes(register) && typeof from.source === 'string';
        const earlier = isCopy ? String(from.source) : register;
        if (isChanged && !isCopy) origins.add(from);
        else wanted.set(`${earlier}${from.address}`, { register: earlier, address: from.address });
      }
    }
    return [...origins];
  }

  /**
   * What becomes of the value that `register` has at `starts`. It is `lost` only if every path overwrites it unread.
   * Calls, returns and the addresses at which `isOpaque` holds might read it.
   */
  livenessOf(register: string, starts: number[], isOpaque: (address: number) => boolean): 'read' | 'lost' | 'unknown' {
    const outcomes = new Set<'read' | 'lost' | 'unknown'>();
    reachable(starts, (address) => {
      const instruction = isOpaque(address) ? undefined : this.function.instructions.get(address);
      const next = this.next(address);
      if (instruction?.reads.includes(register)) outcomes.add('read');
      else if (instruction?.overwrites.includes(register)) outcomes.add('lost');
      else if (!instruction || next.length === 0 || (instruction.flow === 'call' && VOLATILE.has(register)))
        outcomes.add('unknown');
      else return next;
      return [];
    });
    return outcomes.has('read') ? 'read' : outcomes.size === 1 && outcomes.has('lost') ? 'lost' : 'unknown';
  }

  /** How far ESP is below the return address at `address`, if that is certain. */
  async depthAt(address: number): Promise<number | undefined> {
    this.#depths ??= this.#solveDepths();
    return (await this.#depths).get(address);
  }

  /**
   * The depth is 0 at the entry and at each return. It spreads both ways from there, since what a virtual call
   * pops is unknown and stops it. After any contradiction, no depth in the function is trusted.
   */
  async #solveDepths(): Promise<Map<number, number>> {
    const { entry, instructions } = this.function;
    const changes = new Map<number, number | undefined>();
    const depths = new Map([[entry, 0]]);
    for (const { address, flow, target, stackChange } of instructions.values()) {
      const callee = flow === 'call' && target !== undefined ? await this.#code.functionAt(target) : undefined;
      const popped = callee && callee.entry === target ? poppedBy(callee) : undefined;
      changes.set(address, flow === 'call' ? popped : stackChange);
      if (flow === 'return') depths.set(address, 0);
    }
    for (const [address, depth] of depths) {
      const neighbours = [
        ...this.next(address).map((to) => [to, depth - (changes.get(address) ?? Number.NaN)] as const),
        ...(this.#incoming.get(address) ?? []).map(
          ({ from }) => [from.address, depth + (changes.get(from.address) ?? Number.NaN)] as const,
        ),
      ];
      for (const [other, expected] of neighbours) {
        if (Number.isNaN(expected) || !instructions.has(other)) continue;
        if (expected < 0 || (depths.get(other) ?? expected) !== expected) return new Map();
        depths.set(other, expected);
      }
    }
    return depths;
  }
}

/** The bytes of arguments that a function takes off the stack as it returns, if all its returns agree. */
export function poppedBy({ instructions }: GameFunction): number | undefined {
  const all = [...instructions.values()];
  // A stack probe sets ESP to a value of its own making, where others only restore it from their frame pointer.
  if (all.some(({ stackChange, reads }) => stackChange === undefined && reads.some((name) => VOLATILE.has(name))))
    return undefined;
  const sizes = new Set(all.filter(({ flow }) => flow === 'return').map(({ stackChange }) => stackChange));
  return sizes.size === 1 ? [...sizes][0] : undefined;
}
