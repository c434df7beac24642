import MarkdownIt from 'markdown-it';

export interface ParsedCommand {
  /** In lower case, without the slash. */
  name: string;
  /** The rest of its line. */
  args: string;
}

/** So that one comment cannot make us post a flood of replies. */
const MAX_COMMANDS = 20;

// Without `escape`, `entity` and `emphasis`, a token's text is what was typed.
const markdown = new MarkdownIt({ html: true }).disable([
  'escape',
  'entity',
  'emphasis',
  'strikethrough',
  'link',
  'image',
  'autolink',
]);

/** Elements whose content is quoted, code or out of sight. */
const NOT_PROSE = /<(\/?)(?:blockquote|code|pre|details|kbd|samp|tt|q|del|s|strike|sub|sup)\b/gi;

/** The commands in a comment: lines of the writer's own prose that begin with a slash and one of `names`. */
export function parseCommands(body: string, names: readonly string[]): ParsedCommand[] {
  if (!/^[ \t]*\/[a-z]/im.test(body)) return [];
  const commands = new Map<string, ParsedCommand>();
  for (const line of proseLines(body)) {
    const [, word = '', rest = ''] = /^\/([a-z]+)(?:[.,:!]?(?:\s+(.*))?)$/is.exec(line.trim()) ?? [];
    const name = word.toLowerCase();
    if (names.includes(name)) commands.set(`${name} ${rest}`, { name, args: rest });
  }
  return [...commands.values()].slice(0, MAX_COMMANDS);
}

function* proseLines(body: string): Generator<string> {
  let openElements = 0;
  let inComment = false;
  const track = (html: string): void => {
    for (const [, closing] of html.replace(/<!--[\s\S]*?(?:-->|$)/g, '').matchAll(NOT_PROSE)) {
      openElements = Math.max(0, openElements + (closing ? -1 : 1));
    }
    // Inside a block of HTML, a comment can stay open across the blank line that ends the block.
    if (/<!--|-->/.test(html)) inComment = html.lastIndexOf('<!--') > html.lastIndexOf('-->');
  };

  const tokens = markdown.parse(body.replace(/^\ufeff/, ''), {});
  for (const [index, token] of tokens.entries()) {
    if (token.type === 'html_block') track(token.content);
    if (token.type !== 'inline') continue;
    // Level 0 leaves out quotes, lists and tables.
    const opener = tokens[index - 1];
    const isOwn = opener?.type === 'paragraph_open' && opener.level === 0;
    let line = '';
    let isProse = openElements === 0 && !inComment;
    for (const child of token.children ?? []) {
      if (child.type.endsWith('break')) {
        if (isOwn && isProse) yield line;
        [line, isProse] = ['', openElements === 0 && !inComment];
      } else if (child.type === 'code_inline') {
        line += `\`${child.content}\``;
      } else if (child.type === 'html_inline') {
        track(child.content);
        if (!child.content.startsWith('<!--')) line += child.content;
      } else {
        if (inComment && child.content.includes('-->')) inComment = false;
        line += child.content;
      }
    }
    if (isOwn && isProse) yield line;
  }
}
