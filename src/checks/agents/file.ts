import type { LineRange } from '../../core/change.ts';
import type { DecodedText } from '../../core/text.ts';
import type { KeyPath, Mapping } from './data.ts';
import type { FileInfo } from './discover.ts';
import type { Frontmatter } from './parse/frontmatter.ts';
import type { Json } from './parse/json.ts';
import type { Markdown } from './parse/markdown.ts';

type Source = FileInfo & DecodedText;

export interface MarkdownFile extends Source {
  format: 'markdown';
  lines: string[];
  lineCount: number;
  frontmatter: Frontmatter | undefined;
  /** Empty if there is no frontmatter, or none that can be read. */
  fields: Mapping;
  /** The text after the frontmatter, and the number of lines before it. */
  body: string;
  bodyOffset: number;
  markdown: Markdown;
  /** The lines of a frontmatter field, or the first line if the field is missing. */
  fieldRange(key: string): LineRange;
}

export interface JsonFile extends Source {
  format: 'json';
  json: Json;
  /** The line of an entry, and an identity made of its keys and `detail`, which survives reordering. */
  locate(path: KeyPath, detail?: unknown): { line: number; identity: string };
}

/** A file, read and parsed once for all the linters. */
export type AgentFile = MarkdownFile | JsonFile;
