/** What an `#if` branch needs: that `test` holds, or that it does not. */
export interface Condition {
  test: string;
  holds: boolean;
}

/** Spells equal tests alike, so that `#ifndef A` in one file is seen to exclude `#if defined(A)` in another. */
export function conditionOf(words: readonly string[]): Condition {
  const test = words.join(' ').replace(/defined \( (\w+) \)/g, 'defined $1');
  const [, not, simple] = /^(?:\( )?(! )?(?:\( )?((?:defined )?\w+)(?: \)){0,2}$/.exec(test) ?? [];
  if (simple) return { test: simple, holds: !not };
  const [, name, operator, value] = /^(?:\( )?(\w+) ([=!]=) (\d+)(?: \))?$/.exec(test) ?? [];
  return name ? { test: `${name} == ${value}`, holds: operator === '==' } : { test, holds: true };
}

export function negate({ test, holds }: Condition): Condition {
  return { test, holds: !holds };
}

/** Whether no build can hold code under both. */
export function areExclusive(a: readonly Condition[], b: readonly Condition[]): boolean {
  const subject = ({ test, holds }: Condition): string | undefined =>
    holds ? /^(\w+) == \d+$/.exec(test)?.[1] : undefined;
  return a.some((one) =>
    b.some((other) =>
      one.test === other.test ? one.holds !== other.holds : subject(one) && subject(one) === subject(other),
    ),
  );
}
