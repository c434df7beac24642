import type { MarkdownFile } from './file.ts';

const TOKEN = /(?:[^\s"'\\;&|()<>]|\\.|"(?:[^"\\]|\\.)*"|'[^']*')+|\d?[<>]+&?|&&|\|\||[;&|()\n]/gs;
const KEYWORDS = /^(?:if|then|else|elif|do|while|until|time|exec|env|!|\{|\$)$|^\w+=/;

/** Splits a script into simple commands, as words with their quotes. It parses only enough to tell what is run. */
export function commandsIn(script: string): string[][] {
  const commands: string[][] = [[]];
  const source = script
    .replaceAll('\\\n', ' ')
    .replace(/<<-? ?["']?(\w+)["']?[\s\S]*?(?:\n\1\b|$)/g, '')
    .replace(/(?<=^|\s)#.*/g, '');
  let isRedirected = false;
  for (const [token] of source.matchAll(TOKEN)) {
    const current = commands.at(-1) ?? [];
    if (/^[;&|()\n]/.test(token)) commands.push([]);
    else if (!isRedirected && !/^\d?[<>]/.test(token) && (current.length > 0 || !KEYWORDS.test(token)))
      current.push(token);
    isRedirected = /^\d?[<>]/.test(token);
  }
  return commands.filter((words) => words.length > 0 && !/^(?:fi|done|esac|for|case|\})$/.test(words[0] ?? ''));
}

export const unquoted = (word: string): string => word.replace(/["']|\\(?= )/g, '');

export const INTERPRETER =
  /^(?:\/[\w/]+\/)?(?:(?:ba|z|da|k)?sh|python[\d.]*|node|ruby|perl|bun|deno|tsx|pwsh|source|\.)$/;

interface Injection {
  line: number;
  command: string;
  /** Whether the `!` ends a code span, so that the prose after it is run as the command. */
  isAccidental: boolean;
  isInFence: boolean;
}

/** The commands that Claude Code runs while it loads a skill or command. It reads the raw text, not the Markdown. */
export function injectionsIn(file: MarkdownFile): Injection[] {
  const { body, lines, bodyOffset, markdown, client, kind } = file;
  if ((client !== 'claude' && client !== 'portable') || kind === 'prompt') return [];
  if (!/(?:^|\s)!`|[`~]{3} *!/.test(body)) return [];
  const found: Injection[] = markdown.fences
    .filter(({ language }) => language === '!')
    .map(({ line, content }) => ({ line, command: content, isAccidental: false, isInFence: false }));

  let fence = 0;
  for (let at = bodyOffset; at < lines.length; at++) {
    while ((markdown.fences[fence]?.endLine ?? Number.POSITIVE_INFINITY) <= at) fence++;
    const isInFence = (markdown.fences[fence]?.line ?? Number.POSITIVE_INFINITY) <= at;
    const text = lines[at] ?? '';
    let ticks = 0;
    for (const { 0: match, 1: command } of text.matchAll(/(?<=^|\s)!`([^`]+)`|`+/g)) {
      if (command) found.push({ line: at + 1, command, isAccidental: ticks % 2 === 1, isInFence });
      else if (match === '`') ticks++;
    }
  }
  return found;
}

export const SHELL_LANGUAGE = /^(?:(?:ba|z)?sh|shell|console|!)$/;
