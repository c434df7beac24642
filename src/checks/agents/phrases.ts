import { quoteAll } from './data.ts';
import type { MarkdownFile } from './file.ts';
import { lineInBlock } from './parse/markdown.ts';

interface Phrase {
  line: number;
  text: string;
  /** Whether it is inside quotes or code, as in a text that discusses such wording. */
  isQuoted: boolean;
}

/** Where the prose, outside code blocks, matches the global `pattern`. */
export function phrasesIn({ markdown, body }: MarkdownFile, pattern: RegExp, min = 1): Phrase[] {
  const phrases: Phrase[] = [];
  if ((body.match(pattern)?.length ?? 0) < min) return phrases;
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

/** One diagnostic for all the phrases together, if there are at least `min`. `effect` completes its sentence. */
export function* reportPhrases(file: MarkdownFile, phrases: Phrase[], min: number, effect: string, suggestion: string) {
  const [first] = phrases;
  if (!first || phrases.length < min) return;
  const unquoted = phrases.find(({ isQuoted }) => !isQuoted);
  yield {
    line: (unquoted ?? first).line,
    identity: file.path,
    description: `${quoteAll([...new Set(phrases.map(({ text }) => text))])} ${effect}.`,
    suggestion,
    benignReason: unquoted ? undefined : 'the file quotes such wording in order to discuss it',
  };
}
