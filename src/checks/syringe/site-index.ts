import { endOf, type Site } from './hook.ts';

const BUCKET_SIZE = 64;

/** Finds the hooks and patches that cover some bytes, in a time that does not grow with their number. */
export class SiteIndex<T extends Site> {
  readonly #buckets = new Map<number, T[]>();

  constructor(sites: Iterable<T>) {
    for (const site of sites) {
      for (const key of bucketsOf(site.address, endOf(site))) {
        const bucket = this.#buckets.get(key);
        if (bucket) bucket.push(site);
        else this.#buckets.set(key, [site]);
      }
    }
  }

  covering(address: number, end = address + 1): T[] {
    const near = bucketsOf(address, end).flatMap((key) => this.#buckets.get(key) ?? []);
    return [...new Set(near.filter((site) => site.address < end && endOf(site) > address))];
  }
}

function bucketsOf(address: number, end: number): number[] {
  const keys: number[] = [];
  for (let key = Math.floor(address / BUCKET_SIZE); key * BUCKET_SIZE < end; key++) keys.push(key);
  return keys;
}
