export const MAX_INSTRUCTION_SIZE = 15;

/** `jump` always leaves, and `branch` may. After `stop`, nothing runs. */
export type Flow = 'next' | 'jump' | 'branch' | 'call' | 'return' | 'stop';

/** Registers go by their 32-bit names. */
export interface Instruction {
  address: number;
  end: number;
  text: string;
  flow: Flow;
  /** Where a relative jump or call leads. */
  target?: number;
  /** `loop` or `jecxz`, which have no long form. */
  isShortOnly: boolean;
  reads: string[];
  /** The registers that it may change, and those of them whose old value is lost whole. */
  changes: string[];
  overwrites: string[];
  /** What it gives the register that it overwrites: another register, or a constant. */
  source?: string | number;
  /** What it adds to ESP, apart from a return address. Undefined if that depends on a value. */
  stackChange?: number;
}

/** The instruction that covers an address, or why there is none. */
export type Lookup = Instruction | 'outside' | 'data' | 'unknown';

export interface GameFunction {
  entry: number;
  instructions: ReadonlyMap<number, Instruction>;
  /** Where each jump through a table can lead, if that is known. */
  tables?: ReadonlyMap<number, readonly number[]>;
  /** The type of `this`. */
  thisType?: string;
  /** The types of its locals and arguments, by their distance from the return address. */
  slotTypes?: ReadonlyMap<number, string>;
}

/** The game's machine code, from the executable or from IDA. */
export interface GameCode {
  instructionAt(address: number): Promise<Lookup>;
  /** Fewer than `length` where the image ends. */
  bytes(address: number, length: number): Promise<Uint8Array>;
  /** The jumps and calls to `address`, which is the start of an instruction. */
  branchesTo(address: number): Promise<number[]>;
  functionAt(address: number): Promise<GameFunction | undefined>;
  close(): Promise<void>;
}

export function successorsOf({ tables }: Pick<GameFunction, 'tables'>, instruction: Instruction): readonly number[] {
  const { address, end, flow, target } = instruction;
  if (flow === 'next' || flow === 'call') return [end];
  if (flow === 'return' || flow === 'stop') return [];
  const targets = target === undefined ? (tables?.get(address) ?? []) : [target];
  return flow === 'branch' ? [end, ...targets] : targets;
}

/** Every address that `next` leads to from `starts`, those included. */
export function reachable(starts: Iterable<number>, next: (address: number) => readonly number[]): Set<number> {
  const seen = new Set(starts);
  for (const address of seen) for (const following of next(address)) seen.add(following);
  return seen;
}
