import { findComments } from '../../checks/text/comments.ts';
import { type Change, type LineRange, reviewedFiles, touchesAddedLines } from '../../core/change.ts';

/** A comment of the form `proofmark-ignore RULE: REASON`. */
export interface Directive {
  line: number;
  rules: string[];
  reason: string;
  /** The lines on which a finding must start. */
  covers: LineRange;
  /** Whether the change under review brought the comment in. */
  isAdded: boolean;
}

const KEYWORD = /proofmark-ignore/i;
const DIRECTIVE = /^\W{0,12}proofmark-ignore(-file)?[ \t]+([\w/-]+(?:, ?[\w/-]+){0,20})(.*)$/i;

export function parseDirectives(text: string, path: string): Omit<Directive, 'isAdded'>[] {
  if (!KEYWORD.test(text)) return [];
  return findComments(text, path).flatMap((comment) =>
    comment.text.split('\n').flatMap((content, offset) => {
      const [, wholeFile, rules, rest = ''] = DIRECTIVE.exec(content.trim()) ?? [];
      if (!rules) return [];
      const reason = rest
        .replace(/(?:\*\/|-->)$/, '')
        .replace(/^\s*(?::|--?)/, '')
        .trim();
      const covers = wholeFile
        ? { line: 1, endLine: Number.POSITIVE_INFINITY }
        : { line: comment.line, endLine: comment.endLine + Number(comment.standsAlone) };
      return { line: comment.line + offset, rules: rules.toLowerCase().split(/, ?/), reason, covers };
    }),
  );
}

/** The directives in the changed files and in `otherPaths`, by path. */
export async function readDirectives(change: Change, otherPaths: readonly string[]): Promise<Map<string, Directive[]>> {
  const changed = new Map(change.files.map((file) => [file.path, file]));
  const paths = new Set([...reviewedFiles(change).map(({ path }) => path), ...otherPaths]);
  const directives = new Map<string, Directive[]>();
  for await (const [path, text] of change.head.texts([...paths])) {
    const found = parseDirectives(text, path);
    const file = changed.get(path);
    const isAdded = (line: number): boolean => !!file && touchesAddedLines(file, { line, endLine: line });
    if (found.length > 0)
      directives.set(
        path,
        found.map((directive) => ({ ...directive, isAdded: isAdded(directive.line) })),
      );
  }
  return directives;
}
