import * as z from 'zod';

const SWITCH_WORDS = new Map([
  ['on', true],
  ['yes', true],
  ['true', true],
  ['off', false],
  ['no', false],
  ['false', false],
]);

/** A boolean, also in the words that YAML 1.1 taught people. */
export const toggle = z.preprocess(
  (value) => (typeof value === 'string' ? (SWITCH_WORDS.get(value.toLowerCase()) ?? value) : value),
  z.boolean({ error: 'expected true or false' }),
);

/** One of `options`, in any letter case. */
export function choice<const T extends readonly [string, ...string[]]>(options: T): z.ZodType<T[number]> {
  return z.preprocess(
    (value) => (value === false ? 'off' : typeof value === 'string' ? value.toLowerCase() : value),
    z.enum(options, { error: `expected one of ${options.join(', ')}` }),
  );
}

// Matching backtracks once for each star in a name, so their number is what bounds its time.
const MAX_STARS = 6;

export const glob = z
  .string()
  .min(1)
  .max(500)
  .refine((pattern) => (pattern.match(/\*+/g)?.length ?? 0) <= MAX_STARS, `expected at most ${MAX_STARS} wildcards`);

export const globs = z.array(glob).max(1000);
