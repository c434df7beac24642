import type { MarkdownIt, Token } from 'markdown-it';
import type { LineRange } from '../../../core/change.ts';
import { lineLocator } from '../../../core/text.ts';
import { MAX_DEPTH, tooDeep } from '../data.ts';
import { markdownIt } from './library.ts';

interface Heading {
  line: number;
  level: number;
  text: string;
}

interface Fence extends LineRange {
  language: string;
  content: string;
  isClosed: boolean;
}

/** A paragraph, a table or the text of a list item, as it is written. */
interface Block {
  line: number;
  text: string;
  heading: string;
  /** For a list item, the paragraph before its list. */
  lead?: string;
}

/** A link's target, or the content of a code span. */
export interface InlineValue {
  line: number;
  value: string;
  block: Block;
}

interface Outline {
  headings: Heading[];
  fences: Fence[];
  blocks: Block[];
  hasSteps: boolean;
  definitions: InlineValue[];
}

interface Inline {
  links: InlineValue[];
  spans: InlineValue[];
}

const LOCAL_LINK = /\]\((?!<?https?:)/;
const DEFINITION = /^ {0,3}\[(?!\^)([^\]\n]{1,200})\]:/gm;
const SEARCH_LENGTH = 20_000;
const MAY_BE_DEEP = new RegExp(`^[ \\t>*+\\d.)-]{${MAX_DEPTH}}(?<![-*]{8})`, 'm');

/**
 * The body of a file, parsed once and only when first asked. Parsing is most of the cost of a lint, so a rule
 * first looks in the raw text for a sign that it might find something.
 */
export class Markdown {
  readonly #body: string;
  readonly #offset: number;
  readonly #inline = new Map<Block, Inline>();
  #parsed: Outline | undefined;

  /** `offset` is the number of lines before the body. Throws `UnreadableError`. */
  constructor(body: string, offset: number) {
    this.#body = body;
    this.#offset = offset;
    if (MAY_BE_DEEP.test(body)) this.#parsed = parseOutline(body, offset);
  }

  get headings(): Heading[] {
    return this.#outline.headings;
  }

  get fences(): Fence[] {
    return this.#outline.fences;
  }

  get blocks(): Block[] {
    return this.#outline.blocks;
  }

  get hasSteps(): boolean {
    return this.#outline.hasSteps;
  }

  /** Inline links, images and definitions. Blocks that link to the web alone are left out. */
  get links(): InlineValue[] {
    const linking = this.blocks.filter(({ text }) => LOCAL_LINK.test(text));
    return [...linking.flatMap((block) => this.#inlineOf(block).links), ...this.#outline.definitions];
  }

  /** The code spans that match. `pattern` also picks the blocks worth parsing, so it can have no anchor. */
  codeSpans(pattern: RegExp): InlineValue[] {
    return this.blocks
      .filter(({ text }) => text.includes('`') && pattern.test(text))
      .flatMap((block) => this.#inlineOf(block).spans.filter(({ value }) => pattern.test(value)));
  }

  get #outline(): Outline {
    this.#parsed ??= parseOutline(this.#body, this.#offset);
    return this.#parsed;
  }

  #inlineOf(block: Block): Inline {
    const inline = this.#inline.get(block) ?? parseInline(block);
    this.#inline.set(block, inline);
    return inline;
  }
}

/** The line of the file on which an offset into a block's text lies. */
export function lineInBlock(block: Block, offset: number): number {
  return block.line + block.text.slice(0, offset).split('\n').length - 1;
}

let configured: MarkdownIt | undefined;

function parser(): MarkdownIt {
  if (configured) return configured;
  // HTML is off, as a model reads the Markdown between tags such as `<example>` like any other.
  configured = new (markdownIt())('commonmark', { html: false, maxNesting: MAX_DEPTH + 2 });
  configured.normalizeLink = (link) => link;
  configured.inline.ruler.enableOnly(['text', 'escape', 'backticks', 'link', 'image']);
  configured.inline.ruler2.enableOnly([]);
  return configured;
}

function parseOutline(body: string, offset: number): Outline {
  const tokens: Token[] = [];
  const env: { references?: Record<string, { href: string; title: string }> } = {};
  parser().block.parse(body, parser(), env, tokens);

  const outline: Outline = { headings: [], fences: [], blocks: [], hasSteps: false, definitions: [] };
  let lead = '';
  for (const [at, token] of tokens.entries()) {
    if (token.level > MAX_DEPTH) throw tooDeep();
    if (!token.map) continue;
    const line = token.map[0] + offset + 1;
    const opening = tokens[at - 1];
    if (token.type === 'ordered_list_open') outline.hasSteps = true;
    else if (token.type === 'fence') outline.fences.push(fenceOf(token, line, token.map[1] + offset));
    else if (token.type === 'inline' && opening?.type === 'heading_open') {
      outline.headings.push({ line, level: Number(opening.tag[1]), text: token.content });
      lead = '';
    } else if (token.type === 'inline') {
      const isNested = token.level > 1;
      const heading = outline.headings.at(-1)?.text ?? '';
      outline.blocks.push({ line, text: token.content, heading, lead: isNested ? lead : undefined });
      if (!isNested) lead = token.content;
    }
  }

  if (!env.references) return outline;
  const lineAt = lineLocator(body);
  for (const { 1: label = '', index } of body.matchAll(DEFINITION)) {
    const value = env.references[parser().utils.normalizeReference(label)]?.href;
    const line = lineAt(index) + offset;
    if (value) outline.definitions.push({ line, value, block: { line, text: '', heading: '' } });
  }
  return outline;
}

function fenceOf({ info, content, level }: Token, line: number, endLine: number): Fence {
  const contentLines = content.split('\n').length - Number(content === '' || content.endsWith('\n'));
  // A fence inside a list or a quote ends with its container, so it counts as closed.
  const isClosed = level > 0 || endLine - line > contentLines;
  return { line, endLine, content, isClosed, language: info.trim().split(/\s/, 1)[0]?.toLowerCase() ?? '' };
}

function parseInline(block: Block): Inline {
  // HTML comments are not rendered, so the links in them are ignored.
  const text = block.text.replace(/<!--[\s\S]*?(?:-->|$)/g, (comment) => comment.replace(/[^\n]/g, ' '));
  const tokens: Token[] = [];
  parser().inline.parse(text, parser(), {}, tokens);
  const lineAt = lineLocator(text);
  const found: Inline = { links: [], spans: [] };
  // Inline tokens carry no position, so each is looked for shortly after the one before.
  const cursors = { links: 0, spans: 0 };
  const add = (kind: keyof Inline, opening: string, value: string): void => {
    const ahead = text.slice(cursors[kind], cursors[kind] + SEARCH_LENGTH);
    const written = ahead.includes(opening + value) ? opening + value : opening;
    if (ahead.includes(written)) cursors[kind] += ahead.indexOf(written) + written.length;
    found[kind].push({ line: block.line + lineAt(cursors[kind]) - 1, value, block });
  };
  for (const token of tokens) {
    if (token.type === 'code_inline') add('spans', '`', token.content);
    else if (token.type === 'link_open' || token.type === 'image') {
      add('links', '](', String(token.attrGet('href') ?? token.attrGet('src') ?? ''));
    }
  }
  return found;
}

/**
 * The length of the longest code block, found without the parser if every fence plainly has a matching end.
 * Returns infinity if only the parser can tell.
 */
export function longestPlainFence(lines: readonly string[], start: number): number {
  let longest = 0;
  let open: { at: number; indent: string; mark: string } | undefined;
  for (let at = start; at < lines.length; at++) {
    const line = lines[at] ?? '';
    // Text to the left of an indented fence may end the list item that holds it.
    if (open?.indent && line.trim() && !line.startsWith(open.indent)) return Number.POSITIVE_INFINITY;
    if (!line.includes('```') && !line.includes('~~~')) continue;
    const [, indent = '', mark, info = ''] = /^( *)(`{3,}|~{3,})([^`]*)$/.exec(line) ?? [];
    if (open && mark?.startsWith(open.mark) === false) continue;
    if (!mark || (open && (indent !== open.indent || info.trim()))) return Number.POSITIVE_INFINITY;
    if (open) longest = Math.max(longest, at - open.at - 1);
    open = open ? undefined : { at, indent, mark };
  }
  return open ? Number.POSITIVE_INFINITY : longest;
}
