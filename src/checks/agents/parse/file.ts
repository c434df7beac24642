import { MAX_FILE_BYTES } from '../../../core/limits.ts';
import type { StoredFile } from '../../../core/snapshot.ts';
import { decodeText, isBinary } from '../../../core/text.ts';
import { type KeyPath, UnreadableError } from '../data.ts';
import type { FileInfo } from '../discover.ts';
import type { AgentFile } from '../file.ts';
import { HOOK_EVENTS } from '../names.ts';
import { parseFrontmatter } from './frontmatter.ts';
import { parseJson } from './json.ts';
import { Markdown } from './markdown.ts';

const HOOK_EVENT = new RegExp(`"(?:${[...HOOK_EVENTS.keys()].join('|')})"`, 'i');

/** Returns undefined if the content shows that this is not an agent file. Throws `UnreadableError`. */
export function parseFile(found: FileInfo, { size, bytes }: StoredFile): AgentFile | undefined {
  const decoded = decodeText(bytes);
  const info = confirmByContent(found, decoded.text);
  if (!info) return undefined;
  if (size > MAX_FILE_BYTES) throw new UnreadableError('it is over the limit of 1 MB');
  if (isBinary(bytes)) throw new UnreadableError('it is not text');
  const source = { ...info, ...decoded };
  if (info.path.endsWith('.json')) {
    const json = parseJson(decoded.text);
    const locate = (path: KeyPath, detail: unknown = '') => ({
      line: json.rangeOf(path).line,
      identity: `${path.filter((step) => typeof step === 'string')} ${JSON.stringify(detail)}`,
    });
    return { ...source, format: 'json', json, locate };
  }

  const lines = decoded.text.split('\n');
  const frontmatter = parseFrontmatter(lines);
  const bodyOffset = frontmatter?.endLine ?? 0;
  const body = decoded.text.slice(lines.slice(0, bodyOffset).reduce((length, line) => length + line.length + 1, 0));
  const fields = frontmatter?.value ?? {};
  const markdown = new Markdown(body, bodyOffset);
  const lineCount = lines.length - Number(lines.at(-1) === '');
  const fieldRange = (key: string) => frontmatter?.rangeOf([key]) ?? { line: 1, endLine: 1 };
  return {
    ...source,
    format: 'markdown',
    lines,
    lineCount,
    frontmatter,
    fields,
    fieldRange,
    body,
    bodyOffset,
    markdown,
  };
}

/** Any project may have a folder called `agents`, `commands` or `hooks`, so the content has to confirm the guess. */
function confirmByContent(info: FileInfo, text: string): FileInfo | undefined {
  const { kind, scope, client, path } = info;
  if (kind === 'hooks') {
    if (scope === 'loose' && !HOOK_EVENT.test(text)) return undefined;
    // The hook files of Cursor and Copilot have a version number and camelCase events.
    const isOtherFormat = /"version"\s*:\s*1\b/.test(text) && /"[a-z]+[A-Z]\w+"\s*:\s*\[/.test(text);
    return isOtherFormat ? { ...info, client: 'other' } : info;
  }
  const head = /^---[ \t]*\n[\s\S]*?\n---/.exec(text)?.[0] ?? '';
  const has = (pattern: string): boolean => new RegExp(`^(?:${pattern})`, 'm').test(head);
  if (kind === 'skill')
    return /\/skills\/[^/]+$/.test(path) && !path.endsWith('/SKILL.md') && !has('description:') ? undefined : info;
  if (scope !== 'loose' || client !== 'other' || (kind !== 'agent' && kind !== 'command')) return info;

  if (has('allowed-tools:|argument-hint:|model: *(?:sonnet|opus|haiku|inherit)|tools:.*\\b(?:Read|Bash|Grep)\\b')) {
    return { ...info, client: 'claude' };
  }
  return has('description:') && !has('title:|layout:|sidebar') ? info : undefined;
}
