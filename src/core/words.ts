import { distance } from 'fastest-levenshtein';

export function plural(count: number, noun: string, pluralNoun = `${noun}s`): string {
  // Not `toLocaleString`, whose first call loads locale data for longer than a small review takes.
  return `${String(count).replace(/\B(?=(?:\d{3})+$)/g, ',')} ${count === 1 ? noun : pluralNoun}`;
}

export function shorten(text: string, maxLength: number): string {
  if (text.length <= maxLength) return text;
  return `${text.slice(0, maxLength - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** The first few paths as code, and how many more there are. */
export function nameFiles(paths: readonly string[], most = 5): string {
  const more = paths.length > most ? [plural(paths.length - most, 'more file')] : [];
  return [...paths.slice(0, most).map((path) => `\`${path}\``), ...more].join(', ');
}

export function shortSha(sha: string): string {
  return sha.slice(0, 7);
}

/** The known name that `name` is most likely a misspelling of, if any is close. */
export function nearestName(name: string, known: Iterable<string>): string | undefined {
  let nearest: string | undefined;
  let fewestEdits = Math.max(2, Math.floor(name.length / 3)) + 1;
  for (const candidate of known) {
    if (Math.abs(candidate.length - name.length) >= fewestEdits) continue;
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < fewestEdits) [nearest, fewestEdits] = [candidate, edits];
  }
  return nearest;
}

/** A sentence to append to an error: the nearest name, or else every valid one if they are few. */
export function didYouMean(name: string, known: readonly string[]): string {
  const nearest = nearestName(name, known);
  if (nearest) return ` Did you mean \`${nearest}\`?`;
  return known.length > 0 && known.length <= 20 ? ` Valid: ${known.join(', ')}.` : '';
}

/** Blanks, punctuation and invisible characters alone are no reason. */
export function isReason(text: string): boolean {
  return /[\p{L}\p{N}]/u.test(text.replace(/\p{Default_Ignorable_Code_Point}/gu, ''));
}

/** Joins the blocks that are present, with a blank line between them. */
export function paragraphs(...blocks: (string | false | undefined)[]): string {
  return blocks.filter(Boolean).join('\n\n');
}

export function firstSentence(text: string, maxLength: number): string {
  const [line = ''] = text.trim().split('\n');
  const sentence = line.slice(0, maxLength * 2).replace(/(?<!\b(?:e\.g|i\.e|vs))[.!?](?:\s.*)?$/s, '');
  return shorten(sentence.trim(), maxLength);
}
