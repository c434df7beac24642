// The unchecked boxes of a Markdown file.
import MarkdownIt from 'markdown-it';
import { groupBy } from '../../core/collections.ts';
import { digest } from '../../core/hash.ts';
import { meaningOf } from '../triage/label-names.ts';
import { traitsOf } from './rank.ts';

export interface ChecklistItem {
  /** From the file's name and the box's words, so that it survives any reordering. */
  id: string;
  title: string;
  body: string;
  labels: string[];
  line: number;
}

interface Item extends Omit<ChecklistItem, 'id'> {
  isChecked: boolean;
  /** The heading and the items that it stands under. */
  context: string[];
}

const markdown = new MarkdownIt({ html: true }).disable(['inline', 'code', 'lheading']);

export function readChecklist(fileName: string, text: string): ChecklistItem[] {
  // Text pasted from a web page has no-break spaces, after which Markdown sees no list.
  const items = readItems(text.replaceAll('\u00a0', ' '));
  const wordsOf = ({ title }: Item): string => title.normalize('NFC').replace(/\s+/g, ' ').toLowerCase();
  const ids = new Map<Item, string>();
  // Checked items count too, so that ticking one of two equal items does not change the other's id.
  for (const [words, sameTitle] of groupBy(items, wordsOf)) {
    for (const [context, group] of groupBy(sameTitle, (item) =>
      sameTitle.length > 1 ? item.context.join('\n') : '',
    )) {
      for (const [index, item] of group.entries()) {
        ids.set(item, `local-${digest([fileName.toLowerCase(), words, context, index], 8)}`);
      }
    }
  }
  return items.flatMap((item) => {
    const { title, body, labels, line } = item;
    return item.isChecked ? [] : { id: ids.get(item) ?? '', title, body, labels, line };
  });
}

function readItems(text: string): Item[] {
  const lines = text.split('\n');
  const tokens = markdown.parse(text, {});
  const items: Item[] = [];
  const parents: string[] = [];
  let heading = '';
  for (const [index, { type, map }] of tokens.entries()) {
    if (type === 'heading_open') heading = tokens[index + 1]?.content ?? '';
    if (type === 'list_item_close') parents.pop();
    if (type !== 'list_item_open' || !map) continue;
    const content = tokens[index + 1]?.type === 'paragraph_open' ? (tokens[index + 2]?.content ?? '') : '';
    const [, mark, title = content] = /^\[([\sxX]?)\]\s+(\S.*)/.exec(content) ?? [];
    if (mark !== undefined) {
      items.push({
        title: title.trim(),
        body: dedent(lines.slice(map[0] + 1, map[1])),
        labels: labelsIn(title, heading),
        line: map[0] + 1,
        isChecked: /x/i.test(mark),
        context: [heading, ...parents],
      });
    }
    parents.push(title);
  }
  return items;
}

/** Every `#tag` is a label. `[p1]`, `(small)`, `bug:` or a heading is one only if it affects the ranking. */
function labelsIn(title: string, heading: string): string[] {
  const tags = [...title.matchAll(/(?<!\S)#(\p{L}[\p{L}\p{N}:/-]*)/gu)].map(([, tag = '']) => tag);
  const annotations = [
    ...title.matchAll(/\[([^[\]]{1,40})\](?!\()|(?<!\])\(([^()]{1,40})\)|^\W{0,2}(\w{1,20})\W{0,2}:/g),
  ]
    .flatMap(([, square, round, prefix]) => (square ?? round ?? prefix ?? '').split(','))
    .map((annotation) => annotation.trim());
  const isLabel = (text: string): boolean => traitsOf(text).length > 0 && (!text.includes(' ') || !!meaningOf(text));
  return [...new Set([...tags, ...[...annotations, heading].filter(isLabel)])];
}

function dedent(lines: readonly string[]): string {
  const indents = lines.filter((line) => line.trim()).map((line) => line.search(/\S/));
  const indent = indents.reduce((least, width) => Math.min(least, width), Number.POSITIVE_INFINITY);
  const dedented = lines.map((line) => line.slice(indent));
  return dedented.join('\n').trim();
}
