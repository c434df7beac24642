import type { LineRange } from '../../core/change.ts';
import type { Config } from '../../core/config/schema.ts';
import type { Fix } from '../../core/finding.ts';
import type { Snapshot } from '../../core/snapshot.ts';
import type { DecodedText } from '../../core/text.ts';
import type { LintConfig } from './config.ts';
import type { Mapping } from './data.ts';
import type { Subject } from './discover.ts';
import type { Frontmatter } from './parse/frontmatter.ts';
import type { Json } from './parse/json.ts';
import type { Markdown } from './parse/markdown.ts';
import type { Tree } from './tree.ts';

/** One side of a change, as the rules see it. */
export interface Project {
  tree: Tree;
  snapshot: Snapshot;
  config: Config & LintConfig;
  /** Whether anything but docs is here. Without agents, how the docs are written is none of our business. */
  hasAgentFiles: boolean;
  /** Whether a path is certainly not there: not listed, not out of sight, and not ignored by git. */
  lacks(path: string): boolean;
}

type Source = Subject & DecodedText;

export interface MarkdownFile extends Source {
  format: 'markdown';
  lines: string[];
  frontmatter: Frontmatter | undefined;
  /** Empty if there is no frontmatter, or none that can be read. */
  fields: Mapping;
  /** The text after the frontmatter, and the number of lines before it. */
  body: string;
  bodyOffset: number;
  markdown: Markdown;
}

export interface JsonFile extends Source {
  format: 'json';
  json: Json;
}

/** A file, read and parsed once for all the linters. */
export type AgentFile = MarkdownFile | JsonFile;

/** The lines of a frontmatter field, or the first line where it is missing. */
export function placeOfField(file: MarkdownFile, key: string): LineRange {
  return file.frontmatter?.place([key]) ?? { line: 1, endLine: 1 };
}

/** Whether the frontmatter is written a key to a line, which is the only form that the fixes edit. */
export function isEditable({ frontmatter, lines }: MarkdownFile): boolean {
  const first = lines.slice(1, frontmatter?.endLine ?? 0).find((line) => !/^\s*(?:#|$)/.test(line));
  return frontmatter?.value !== undefined && /^[\w"'-]/.test(first ?? '');
}

/** Adds a line at the top of the frontmatter, where it cannot fall inside another value. */
export function addField(file: MarkdownFile, entry: string): Fix | undefined {
  return isEditable(file) ? { line: 1, endLine: 1, lines: [file.lines[0] ?? '---', entry] } : undefined;
}

/** Rewrites the lines of a field. Undefined if `edit` changes nothing. */
export function editField(file: MarkdownFile, key: string, edit: (source: string) => string): Fix | undefined {
  const place = placeOfField(file, key);
  const source = file.lines.slice(place.line - 1, place.endLine).join('\n');
  const edited = edit(source);
  return isEditable(file) && edited !== source ? { ...place, lines: edited.split('\n') } : undefined;
}

export function singleQuoted(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** The line in the body on which `offset` of its text lies. */
export function lineInBlock(block: { line: number; text: string }, offset: number): number {
  return block.line + block.text.slice(0, offset).split('\n').length - 1;
}

export function lineCount({ lines }: MarkdownFile): number {
  return lines.length - Number(lines.at(-1) === '');
}
