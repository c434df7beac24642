import { increment } from '../../core/collections.ts';

export interface IssueText {
  title: string;
  body: string;
}

/** Only the start of a body is read, because the rest of a long one is usually logs. */
const MAX_BODY = 12_000;
const MAX_TITLE = 300;

const UNSPACED = '\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Thai}';
const TOKEN = new RegExp(`[${UNSPACED}?]|(?:(?![${UNSPACED}])[\\p{L}\\p{N}_]){1,40}`, 'gu');

export function clip({ title, body }: IssueText): IssueText {
  const normal = (text: string, length: number): string =>
    text.slice(0, length).normalize('NFKC').replace(/\r\n?/g, '\n').replaceAll('’', "'");
  return { title: normal(title, MAX_TITLE).trim(), body: normal(body, MAX_BODY) };
}

/** Words in lower case, and `?`. Where a script has no spaces each character is one, so that pairs stand for words. */
export function tokens(text: string): string[] {
  return text.toLowerCase().match(TOKEN) ?? [];
}

export function withPairs(words: readonly string[]): string[] {
  return [...words, ...words.slice(1).map((word, index) => `${words[index]} ${word}`)];
}

export function countOf(terms: Iterable<string>): Map<string, number> {
  const counts = new Map<string, number>();
  for (const term of terms) increment(counts, term);
  return counts;
}

/** Removes HTML comments and code fences. */
export function visibleText(body: string): string {
  return body.replace(/<!--[\s\S]*?(?:-->|$)|(```|~~~)[\s\S]*?(?:\1|$)/g, '\n');
}

const HEADING = /^ {0,3}(?:#{1,6} |\*\*.*\*\*:? *$)/;
const NOT_WRITTEN = /^\s*(?:[-*] \[[ x]\]|[>|<]|_No response_)/i;

/** The template's headings, and what the author wrote between them. */
export function splitBody(body: string): { headings: string; prose: string } {
  const lines = visibleText(body).split('\n');
  return {
    headings: lines.filter((line) => HEADING.test(line)).join('\n'),
    prose: lines
      .filter((line) => !HEADING.test(line) && !NOT_WRITTEN.test(line))
      .join('\n')
      .replace(/https?:\/\/\S+|`[^`\n]*`/g, ' '),
  };
}
