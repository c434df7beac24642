import { shorten } from '../core/words.ts';
import { fenced, printable, prose } from './escape.ts';

const FENCE = /^\s*(`{3,}|~{3,})([^`]*)$/;
const LIST_MARK = /^ {0,8}(?:[-*+]|\d{1,3}[.)]) +/;

/** Several lines of outside text as inert Markdown. Paragraphs, lists and code keep their shape; links, images and mentions do not. */
export function passage(text: string, maxLength: number): string {
  // Escaping can make a text several times as long.
  for (let kept = maxLength; ; kept = Math.floor(kept * 0.7)) {
    const markdown = escapeLines(shorten(text, Math.max(kept, 1)));
    if (markdown.length <= maxLength || kept <= 1) return markdown;
  }
}

function escapeLines(text: string): string {
  const blocks: string[] = [];
  let open: { fence: string; language: string; lines: string[] } | undefined;
  for (const line of printable(text.replace(/\r\n?/g, '\n')).split('\n')) {
    const [, fence, info = ''] = FENCE.exec(line) ?? [];
    if (open && fence?.startsWith(open.fence) && !info.trim()) {
      blocks.push(fenced(open.lines, open.language));
      open = undefined;
    } else if (open) {
      open.lines.push(line);
    } else if (fence) {
      // In a review thread, a block of the language `suggestion` could be committed with one click.
      open = { fence, language: /^(?!suggestion)\w{1,20}$/i.test(info.trim()) ? info.trim() : '', lines: [] };
    } else {
      const mark = LIST_MARK.exec(line)?.[0] ?? '';
      blocks.push(mark + prose(line.slice(mark.length).replace(/^#{1,6} /, '')));
    }
  }
  if (open) blocks.push(fenced(open.lines, open.language));
  return blocks.join('\n');
}
