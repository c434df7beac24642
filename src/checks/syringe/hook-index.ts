import { groupBy } from '../../core/collections.ts';
import { areExclusive } from './cpp/conditions.ts';
import { endOf, type Hook, type ListedHook } from './hook.ts';

const BUCKET_SIZE = 64;
/** A pile of hooks in one place would otherwise give a finding for every pair. */
const MAX_NEIGHBOURS = 16;

/** Finds the hooks and patches that cover some bytes, in a time that does not grow with their number. */
export class HookIndex {
  readonly #buckets: Map<number, { hook: Hook | ListedHook }[]>;
  readonly #order: Map<Hook, number>;

  constructor(own: readonly Hook[], listed: readonly ListedHook[]) {
    const entries = [...own, ...listed].flatMap((hook) =>
      bucketsOf(hook.address, endOf(hook)).map((key) => ({ key, hook })),
    );
    this.#buckets = groupBy(entries, ({ key }) => key);
    this.#order = new Map(own.map((hook, position) => [hook, position]));
  }

  covering(address: number, end = address + 1): (Hook | ListedHook)[] {
    const near = bucketsOf(address, end).flatMap((key) => this.#buckets.get(key) ?? []);
    return [...new Set(near.map(({ hook }) => hook))].filter((hook) => hook.address < end && endOf(hook) > address);
  }

  /** The first few that cover the bytes in some build that also has `hook`. */
  near(hook: Hook, address: number, end?: number): (Hook | ListedHook)[] {
    const together = this.covering(address, end).filter((other) => !areExclusive(hook.when, other.when));
    return together.slice(0, MAX_NEIGHBOURS);
  }

  /** Whether `a` is linked before `b`. */
  isBefore(a: Hook, b: Hook): boolean {
    return (this.#order.get(a) ?? 0) < (this.#order.get(b) ?? 0);
  }
}

function bucketsOf(address: number, end: number): number[] {
  const keys: number[] = [];
  for (let key = Math.floor(address / BUCKET_SIZE); key * BUCKET_SIZE < end; key++) keys.push(key);
  return keys;
}
