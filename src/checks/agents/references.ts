import { fileName } from '../../core/paths.ts';
import { quote } from './data.ts';
import type { MarkdownFile } from './file.ts';
import type { InlineValue } from './parse/markdown.ts';
import { WARNING } from './rule.ts';
import { joinPath, parentOf, type Tree } from './tree.ts';

export const PLACEHOLDER =
  /[<>{}[\]*$%|…]|\.\.\.|path\/to|(?:^|[/_.-])(?:your|my|foo|bar|baz|xxx+|yyyy|nnn+|example|sample|some|placeholder|filename|name|topic|x|n{1,2})(?:[/_.-]|$)/i;

export const SAMPLE_SECTION = /\b(?:examples?|samples?|templates?|output)\b/i;

/** The prose on the same line. Code and link targets are removed so that file names are not read as words. */
export function proseAround({ block, line }: InlineValue): string {
  const text = block.text.length > 5000 ? '' : (block.text.split('\n')[line - block.line] ?? '');
  return text.replace(/`[^`]*`|\]\([^)]*\)/g, ' ');
}

/** Says that `written` is missing, with the likeliest reason. `expected` is where it should be. */
export function deadReference(file: MarkdownFile, tree: Tree, line: number, written: string, expected: string) {
  const prefix = joinPath(parentOf(file.path), '');
  const otherCase = tree.inOtherCase(expected);
  const moved = tree.endingWith(fileName(expected)).filter((path) => path.startsWith(prefix));
  const hint = otherCase ?? (moved.length === 1 ? moved[0] : undefined);
  const shown = hint?.startsWith(prefix) ? hint.slice(prefix.length) : hint;
  return {
    line,
    identity: written,
    description: otherCase
      ? `${quote(written)} differs from the real name in letter case, so it is not found on Linux.`
      : `${quote(written)} does not exist, so whoever follows this reference finds nothing.`,
    suggestion: shown ? `Did you mean ${quote(shown)}?` : 'Add the file, or mend or remove the reference.',
    ...(otherCase ? WARNING : {}),
  };
}
