import type { Hunk } from '../../core/change.ts';
import { extensionOf } from '../../core/paths.ts';
import type { Sides } from './excerpt.ts';

const FREE_FORM = new Set(
  'js jsx mjs cjs ts tsx mts cts go rs java kt kts swift c h cc cpp cxx hpp cs php css scss less json'.split(' '),
);
/** Matching the lines of a hunk takes time and memory in proportion to the product of its sides. */
const MAX_PAIRS = 1_000_000;
const LONGEST_SCANNED_LINE = 2000;

const CLOSED_ON_ITS_LINE =
  /^\s*(?:\/\*|\*(?: |$)).*|\/\/.*|r#+".*?"#+|(?<!#|R)"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`(?:\\.|\$\{[^`{}]*\}|(?!\$\{)[^`\\])*`/g;
/** Heredocs and raw strings, whose end cannot be told from a quote alone. */
const OPEN_ENDED = /<<<|\br#+"|R"|\\$|<pre\b|<textarea\b/;

/**
 * The hunks without the lines whose indentation alone changed, as `git diff -b` would give them. Where indentation
 * can carry meaning, the hunks stay as they are.
 */
export function withoutReindentation(
  { path, hunks, lines, baseLines }: Sides & { path: string },
  focus: ReadonlySet<number>,
): Hunk[] {
  const extension = extensionOf(path);
  if (!FREE_FORM.has(extension) || hunks.every(({ baseCount, headCount }) => baseCount * headCount === 0))
    return [...hunks];
  const [before, after] = [comparable(baseLines, extension), comparable(lines, extension)];
  // A hunk that was partly read before stays whole, or its removals could move away from the lines that are shown.
  const isUnread = ({ headStart, headCount }: Hunk): boolean =>
    Array.from({ length: headCount }, (_, offset) => headStart + offset).every((line) => focus.has(line));
  return hunks.flatMap((hunk) => (isUnread(hunk) ? narrow(hunk, before, after) : hunk));
}

/** Strips the indentation of each line that cannot be inside a string. In doubt, a line keeps it. */
function comparable(lines: readonly string[], extension: string): string[] {
  const quote = extension === 'php' ? /["'`]/ : /["`]/;
  const rest = lines.map((text) => (text.length > LONGEST_SCANNED_LINE ? '<<<' : text.replace(CLOSED_ON_ITS_LINE, '')));
  const delimiters = rest.flatMap((text, index) => (quote.test(text) || OPEN_ENDED.test(text) ? index : []));
  const isClosed = delimiters.length % 2 === 0 && !rest.some((text) => OPEN_ENDED.test(text));
  const first = delimiters[0] ?? lines.length;
  const last = isClosed ? (delimiters.at(-1) ?? 0) : lines.length;
  return lines.map((text, index) => (index > first && index <= last ? `string:${text}` : text.trimStart()));
}

/** Splits a hunk at the longest common subsequence of its sides. */
function narrow(hunk: Hunk, before: readonly string[], after: readonly string[]): Hunk[] {
  const { baseStart, baseCount, headStart, headCount } = hunk;
  if (baseCount * headCount === 0 || baseCount * headCount > MAX_PAIRS) return [hunk];
  const isSame = (base: number, head: number): boolean =>
    base < baseCount && head < headCount && before[baseStart - 1 + base] === after[headStart - 1 + head];
  const lengths = new Uint16Array((baseCount + 1) * (headCount + 1));
  const common = (base: number, head: number): number => lengths[base * (headCount + 1) + head] ?? 0;
  for (let base = baseCount - 1; base >= 0; base--) {
    for (let head = headCount - 1; head >= 0; head--) {
      lengths[base * (headCount + 1) + head] = isSame(base, head)
        ? common(base + 1, head + 1) + 1
        : Math.max(common(base + 1, head), common(base, head + 1));
    }
  }

  const hunks: Hunk[] = [];
  for (let base = 0, head = 0; base < baseCount || head < headCount; base++, head++) {
    const [fromBase, fromHead] = [base, head];
    while ((base < baseCount || head < headCount) && !isSame(base, head)) {
      if (head === headCount || (base < baseCount && common(base + 1, head) >= common(base, head + 1))) base++;
      else head++;
    }
    if (base === fromBase && head === fromHead) continue;
    hunks.push({
      baseStart: baseStart + fromBase - Number(base === fromBase),
      baseCount: base - fromBase,
      headStart: headStart + fromHead - Number(head === fromHead),
      headCount: head - fromHead,
    });
  }
  return hunks;
}
