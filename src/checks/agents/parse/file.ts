import { MAX_FILE_BYTES } from '../../../core/limits.ts';
import type { StoredFile } from '../../../core/snapshot.ts';
import { decodeText, isBinary } from '../../../core/text.ts';
import { Unreadable } from '../data.ts';
import type { Subject } from '../discover.ts';
import type { AgentFile } from '../file.ts';
import { HOOK_EVENTS } from '../names.ts';
import { parseFrontmatter } from './frontmatter.ts';
import { parseJson } from './json.ts';
import { Markdown } from './markdown.ts';

const HOOK_EVENT = new RegExp(`"(?:${[...HOOK_EVENTS.keys()].join('|')})"`, 'i');

/** Undefined if the content shows that it is no agent file after all. Throws `Unreadable`. */
export function parseFile(found: Subject, { size, bytes }: StoredFile): AgentFile | undefined {
  const decoded = decodeText(bytes);
  const subject = confirm(found, decoded.text);
  if (!subject) return undefined;
  if (size > MAX_FILE_BYTES) throw new Unreadable('it is over the limit of 1 MB');
  if (isBinary(bytes)) throw new Unreadable('it is not text');
  if (subject.path.endsWith('.json')) return { ...subject, ...decoded, format: 'json', json: parseJson(decoded.text) };

  const lines = decoded.text.split('\n');
  const frontmatter = parseFrontmatter(lines);
  const bodyOffset = frontmatter?.endLine ?? 0;
  const body = decoded.text.slice(lines.slice(0, bodyOffset).reduce((length, line) => length + line.length + 1, 0));
  const fields = frontmatter?.value ?? {};
  const markdown = new Markdown(body, bodyOffset);
  return { ...subject, ...decoded, format: 'markdown', lines, frontmatter, fields, body, bodyOffset, markdown };
}

/** Any project may have a folder called `agents`, `commands` or `hooks`. Only the content tells whose it is. */
function confirm(subject: Subject, text: string): Subject | undefined {
  const { kind, scope, client, path } = subject;
  if (kind === 'hooks') {
    if (scope === 'loose' && !HOOK_EVENT.test(text)) return undefined;
    // Cursor and Copilot number their format, and write their events in another case.
    return /"version"\s*:\s*1\b/.test(text) && /"[a-z]+[A-Z]\w+"\s*:\s*\[/.test(text)
      ? { ...subject, client: 'other' }
      : subject;
  }
  const head = /^---[ \t]*\n[\s\S]*?\n---/.exec(text)?.[0] ?? '';
  const has = (pattern: string): boolean => new RegExp(`^(?:${pattern})`, 'm').test(head);
  if (kind === 'skill')
    return /\/skills\/[^/]+$/.test(path) && !path.endsWith('/SKILL.md') && !has('description:') ? undefined : subject;
  if (scope !== 'loose' || client !== 'other' || (kind !== 'agent' && kind !== 'command')) return subject;

  if (has('allowed-tools:|argument-hint:|model: *(?:sonnet|opus|haiku|inherit)|tools:.*\\b(?:Read|Bash|Grep)\\b')) {
    return { ...subject, client: 'claude' };
  }
  return has('description:') && !has('title:|layout:|sidebar') ? subject : undefined;
}
