import { fileName } from '../../core/paths.ts';
import type { DiagnosticInit } from '../../core/rule.ts';
import { quote } from './data.ts';
import type { MarkdownFile, Project } from './file.ts';
import type { Mention } from './parse/markdown.ts';
import { WARNING } from './rule.ts';
import { inside, parentOf } from './tree.ts';

/** The anchors that a page offers, with no separators, as each site generator has its own. */
export function anchorsOf({ markdown, body }: MarkdownFile): string[] {
  const named = [...body.matchAll(/\b(?:id|name)=["']?([^\s"'>]+)|\{ ?#([^\s}]+)/g)].map(
    ([, id, custom]) => id ?? custom ?? '',
  );
  const titles = markdown.headings.map(({ text }) =>
    text.replace(/\]\([^()]*\)|<\/?[a-z][^<>]*>(?![^`]*`(?:\s|$))|\{[^{}]*\}\s*$|&\w+;/g, ''),
  );
  return [...named, ...titles].map(anchorKey);
}

export const anchorKey = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

export const PLACEHOLDER =
  /[<>{}[\]*$%|…]|\.\.\.|path\/to|(?:^|[/_.-])(?:your|my|foo|bar|baz|xxx+|yyyy|nnn+|example|sample|some|placeholder|filename|name|topic|x|n{1,2})(?:[/_.-]|$)/i;

export const SAMPLE_SECTION = /\b(?:examples?|samples?|templates?|output)\b/i;

/** The words around a mention, with no code and no link targets, whose names would pass for words. */
export function proseAround({ block, line }: Mention): string {
  const text = block.text.length > 5000 ? '' : (block.text.split('\n')[line - block.line] ?? '');
  return text.replace(/`[^`]*`|\]\([^)]*\)/g, ' ');
}

interface Target {
  path: string;
  fragment: string;
}

/** Undefined for a link that is no relative path. */
export function targetOf(link: string): Target | undefined {
  if (/^(?:[a-z][\w+.-]*:|[/~@\\]|www\.)/i.test(link)) return undefined;
  const [address = '', fragment = ''] = link.split('#');
  const decode = (text: string): string => {
    try {
      return decodeURIComponent(text);
    } catch {
      return text;
    }
  };
  return { path: decode(address.split('?', 1)[0] ?? '').replace(/:\d+(?:-\d+)?$/, ''), fragment: decode(fragment) };
}

/** Says that `written` is missing, with the likeliest reason. `expected` is where it should be. */
export function deadReference(
  file: MarkdownFile,
  { tree }: Project,
  line: number,
  written: string,
  expected: string,
): DiagnosticInit {
  const folder = parentOf(file.path);
  const otherCase = tree.inOtherCase(expected);
  const moved = tree.endingWith(fileName(expected)).filter((path) => path.startsWith(inside(folder, '')));
  const hint = otherCase ?? (moved.length === 1 ? moved[0] : undefined);
  const shown = hint?.startsWith(inside(folder, '')) ? hint.slice(inside(folder, '').length) : hint;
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
