import type { Config } from '../../core/config/schema.ts';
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

/** The line in the body on which `offset` of its text lies. */
export function lineInBlock(block: { line: number; text: string }, offset: number): number {
  return block.line + block.text.slice(0, offset).split('\n').length - 1;
}

export function lineCount({ lines }: MarkdownFile): number {
  return lines.length - Number(lines.at(-1) === '');
}
