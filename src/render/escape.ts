/** Markdown that is safe to post. Text from a repository, a person or a model gets there only through this file. */

const ZERO_WIDTH_SPACE = '\u200b';

/** Control characters move a terminal's cursor, and direction marks make text read as something else. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');
}

export function oneLine(text: string): string {
  return printable(text.replace(/\s+/g, ' ')).trim();
}

/** Also inside code: other bots read the raw body for their name, and we read it for our markers. */
function defuse(text: string): string {
  return text.replace(/@(?=[\w-])|<(?=!--)/g, `$&${ZERO_WIDTH_SPACE}`);
}

/** One line for inside a fence. Invisible characters go too, as they could hide words from whoever copies it. */
export function inertLine(text: string): string {
  return defuse(
    printable(text)
      .replace(/\p{Default_Ignorable_Code_Point}/gu, '')
      .replaceAll('\n', ' '),
  );
}

function literal(text: string): string {
  return defuse(text)
    .replace(/[\\`*_[\]|~$]/g, '\\$&')
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replace(/\/(?=\/\S)|www(?=\.)|#(?=\d)|\bGH-(?=\d)/gi, `$&${ZERO_WIDTH_SPACE}`);
}

function longestBacktickRun(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
}

export function code(text: string): string {
  const content = defuse(oneLine(text)) || ' ';
  const ticks = '`'.repeat(longestBacktickRun(content) + 1);
  const padding = ticks.length > 1 ? ' ' : '';
  return `${ticks}${padding}${content}${padding}${ticks}`;
}

/** Alternately what stands outside and inside backticks. */
export function splitCodeSpans(text: string): string[] {
  return oneLine(text).split(/(?<!`)`([^`]+)`(?!`)/);
}

/** One line of inert text. Only `code spans` keep their meaning. */
export function prose(text: string): string {
  const escaped = splitCodeSpans(text)
    .map((part, index) => (index % 2 === 1 ? code(part) : literal(part)))
    .join('');
  // At the start of a line these would open a heading or a list, or form a command.
  return escaped.replace(/^(?:[#+=/-]|\d+[.)])/, `${ZERO_WIDTH_SPACE}$&`);
}

/** Lines exactly as they are, in a fence that they cannot close. */
export function fenced(lines: readonly string[], language = ''): string {
  const fence = '`'.repeat(Math.max(3, longestBacktickRun(lines.join('\n')) + 1));
  return [`${fence}${language}`, ...lines, fence].join('\n');
}

/** `cells` are Markdown already. A bar ends a cell even inside a code span, unless it is escaped. */
export function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const row = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replace(/\\*\|/g, (bar) => (bar.length % 2 === 0 ? bar : `\\${bar}`))).join(' | ')} |`;
  return [row(header), row(header.map(() => '---')), ...rows.map(row)].join('\n');
}

export function encodePath(path: string): string {
  const encodeRest = (mark: string): string => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`;
  return path
    .split('/')
    .map((part) => encodeURIComponent(Buffer.from(part).toString()).replace(/[()!'*]/g, encodeRest))
    .join('/');
}
