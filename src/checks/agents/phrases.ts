import type { DiagnosticInit } from '../../core/rule.ts';
import { quoteAll } from './data.ts';
import type { MarkdownFile } from './file.ts';
import { lineInBlock } from './file.ts';

interface Phrase {
  line: number;
  text: string;
  /** Whether it stands in quotes or code, as in a text about such wording. */
  isQuoted: boolean;
}

/** Where the prose, outside code blocks, matches the global `pattern`. */
export function phrasesIn({ markdown, body }: MarkdownFile, pattern: RegExp, least = 1): Phrase[] {
  const phrases: Phrase[] = [];
  if ((body.match(pattern)?.length ?? 0) < least) return phrases;
  for (const block of markdown.blocks) {
    if (block.text.search(pattern) === -1) continue;
    for (const { 0: text, index } of block.text.matchAll(pattern)) {
      const before = block.text.slice(Math.max(0, index - 40), index);
      const isQuoted = /(?:^|[\s(|*])["“'`][^"”`\s][^"”`\n]*$|(?:^|[\s(|*])["“'`]$/.test(before);
      if (phrases.push({ line: lineInBlock(block, index), text, isQuoted }) >= 100) return phrases;
    }
  }
  return phrases;
}

/** One problem for a habit that shows at least `least` times. */
export function* habit(
  file: MarkdownFile,
  phrases: Phrase[],
  least: number,
  effect: string,
  suggestion: string,
): Iterable<DiagnosticInit> {
  const [first] = phrases;
  if (!first || phrases.length < least) return;
  yield {
    line: (phrases.find(({ isQuoted }) => !isQuoted) ?? first).line,
    identity: file.path,
    description: `${quoteAll([...new Set(phrases.map(({ text }) => text))])} ${effect}.`,
    suggestion,
    benignReason: phrases.every(({ isQuoted }) => isQuoted)
      ? 'the file quotes such wording in order to discuss it'
      : undefined,
  };
}
