import type { MarkdownFile } from './file.ts';

/** Splits a relative link into its path and fragment. Returns undefined for any other link. */
export function targetOf(link: string): { path: string; fragment: string } | undefined {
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

/** The anchors of a page. Separators are dropped, because site generators disagree on them. */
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
