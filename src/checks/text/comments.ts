import type { LineRange } from '../../core/change.ts';
import { extensionOf, fileName } from '../../core/paths.ts';
import { lineLocator } from '../../core/text.ts';

export interface Comment extends LineRange {
  /** With its markers. Line comments that follow each other are one comment. */
  text: string;
  /** Whether its lines hold nothing else. */
  standsAlone: boolean;
}

// Every form also matches when it is left open, so a scan never goes back and stays linear.
const QUOTED = String.raw`"(?:\\.|[^"\\\n])*"?|(?<![\p{L}\d])'(?:\\.|[^'\\\n])*'?`;
const TEMPLATE = String.raw`\x60(?:\\[^]|[^\x60\\])*\x60?`;
const FENCED = String.raw`\x60{3}[^]*?(?:\x60{3}|$)|\x60[^\x60\n]*\x60?`;
const TRIPLE = `"""[^]*?(?:"""|$)|'''[^]*?(?:'''|$)`;
// A slash after an operator starts a regular expression, whose quotes open no string.
const REGEX = String.raw`[=(,:!&|?] ?/(?![/*])(?:\\.|[^/\\\n])*/?`;

const SLASHES = String.raw`(?<!:)//[^\n]*`;
const BLOCK = String.raw`/\*[^]*?(?:\*/|$)`;
const HASH = String.raw`(?<![^\s;])#[^\n]*`;
const DASHES = String.raw`--[^\n]*`;
const SEMICOLON = String.raw`;[^\n]*`;
const MARKUP = '<!--[^]*?(?:-->|$)';
const DOCSTRING = String.raw`(?<=(?:^|\n)[ \t]{0,40})(?:${TRIPLE})`;

function syntax(comments: string[], literals: string[]): RegExp {
  return new RegExp([`(${comments.join('|')})`, ...literals].join('|'), 'gu');
}

const FAMILIES: readonly [extensions: string, syntax: RegExp][] = [
  ['js jsx mjs cjs ts tsx mts cts', syntax([SLASHES, BLOCK], [QUOTED, TEMPLATE, REGEX])],
  ['go', syntax([SLASHES, BLOCK], [QUOTED, String.raw`\x60[^\x60]*\x60?`])],
  [
    'c h cc cpp cxx hpp hh cs java kt kts scala swift rs dart m mm groovy gradle proto sol zig css scss less jsonc json5',
    syntax([SLASHES, BLOCK], [TRIPLE, QUOTED]),
  ],
  ['php tf hcl nix', syntax([SLASHES, BLOCK, HASH], [QUOTED])],
  ['py pyi', syntax([String.raw`#[^\n]*`, DOCSTRING], [TRIPLE, QUOTED])],
  ['sql lua hs elm', syntax([DASHES, BLOCK], [QUOTED])],
  ['ini asm s clj lisp el', syntax([SEMICOLON, HASH], [QUOTED])],
  ['html htm vue svelte astro', syntax([MARKUP, SLASHES, BLOCK], [QUOTED])],
  ['xml svg csproj vcxproj', syntax([MARKUP], [])],
  ['md mdx mdc markdown', syntax([MARKUP], [FENCED])],
];
const SYNTAX = new Map(FAMILIES.flatMap(([extensions, form]) => extensions.split(' ').map((name) => [name, form])));
const OTHER_SYNTAX = syntax([HASH, String.raw`(?<!\S)//[^\n]*`], [QUOTED]);
const HAS_NO_COMMENTS = /\.(?:json|jsonl|ipynb|csv|tsv|txt|rst|diff|patch)$/i;

/** The comments of a file in any common language, found without a parser. */
export function findComments(text: string, path: string): Comment[] {
  if (HAS_NO_COMMENTS.test(fileName(path))) return [];
  const lineAt = lineLocator(text);
  const lines = text.split('\n');
  const comments: Comment[] = [];
  for (const match of text.matchAll(SYNTAX.get(extensionOf(path)) ?? OTHER_SYNTAX)) {
    const body = match[1];
    if (body === undefined) continue;
    const [line, endLine] = [lineAt(match.index), lineAt(match.index + body.length - 1)];
    const standsAlone =
      lines
        .slice(line - 1, endLine)
        .join('\n')
        .trim().length === body.trim().length;
    const previous = comments.at(-1);
    if (standsAlone && line === endLine && previous?.standsAlone && previous.endLine === line - 1) {
      previous.text += `\n${body}`;
      previous.endLine = endLine;
    } else {
      comments.push({ text: body, line, endLine, standsAlone });
    }
  }
  return comments;
}
