import type { LineRange } from '../../core/change.ts';
import type { Fix } from '../../core/finding.ts';
import type { MarkdownFile } from './file.ts';
import type { Fields } from './names.ts';
import {
  BORROWED_FIELDS,
  CLAUDE_AGENT_FIELDS,
  COPILOT_FIELDS,
  DESCRIPTIVE_FIELDS,
  misspellingOf,
  SKILL_FIELDS,
  spelling,
} from './names.ts';

/** The lines of a frontmatter field, or the first line where it is missing. */
export function placeOfField(file: MarkdownFile, key: string): LineRange {
  return file.frontmatter?.place([key]) ?? { line: 1, endLine: 1 };
}

/** Whether the frontmatter is written a key to a line, which is the only form that the fixes edit. */
export function isEditable({ frontmatter, lines }: MarkdownFile): boolean {
  const first = lines.slice(1, frontmatter?.endLine ?? 0).find((line) => !/^\s*(?:#|$)/.test(line));
  return frontmatter?.value !== undefined && /^[\w"'-]/.test(first ?? '');
}

/** Adds a line at the top of the frontmatter, where it cannot fall inside another value. */
export function addField(file: MarkdownFile, entry: string): Fix | undefined {
  return isEditable(file) ? { line: 1, endLine: 1, lines: [file.lines[0] ?? '---', entry] } : undefined;
}

/** Rewrites the lines of a field. Undefined if `edit` changes nothing. */
export function editField(file: MarkdownFile, key: string, edit: (source: string) => string): Fix | undefined {
  const place = placeOfField(file, key);
  const source = file.lines.slice(place.line - 1, place.endLine).join('\n');
  const edited = edit(source);
  return isEditable(file) && edited !== source ? { ...place, lines: edited.split('\n') } : undefined;
}

export function singleQuoted(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export function isBlank(file: MarkdownFile, key: string): boolean {
  const value = file.fields[key];
  if (!file.frontmatter?.value || (value === undefined && hasFieldLike(file, key))) return false;
  return value === undefined || value === null || (typeof value === 'string' && value.trim() === '');
}

/** The line of frontmatter that something stands in front of, which makes it part of the body. */
export function misplacedFrontmatter({ lines }: MarkdownFile): number | undefined {
  const at = lines
    .slice(0, 20)
    .findIndex((line, index) => /^\s*---\s*$/.test(line) && /^\s*(?:name|description):/.test(lines[index + 1] ?? ''));
  return at === -1 ? undefined : at + 1;
}

/** A plugin's agent loads under its file name, whatever it lacks. A project's is skipped. */
export const isSkippedWithout = ({ client, scope }: MarkdownFile): boolean =>
  client === 'claude' && scope === 'project';

/** Undefined where we do not know the client's fields. */
export function knownFields({ kind, client }: MarkdownFile): Fields | undefined {
  if (kind === 'skill') return SKILL_FIELDS;
  if (client === 'copilot') return COPILOT_FIELDS;
  if (client !== 'claude') return undefined;
  return kind === 'agent' ? CLAUDE_AGENT_FIELDS : SKILL_FIELDS;
}

/** Whether a field is set, perhaps under a spelling that another rule reports. */
export function hasFieldLike({ fields }: MarkdownFile, key: string): boolean {
  return Object.keys(fields).some((written) => spelling(written) === spelling(key));
}

/** The fields that the client does not know, each with the one that it may stand for. */
export function strayFields(file: MarkdownFile): { key: string; meant?: string }[] {
  const known = knownFields(file);
  if (!known) return [];
  return Object.keys(file.fields)
    .filter((key) => !Object.hasOwn(known, key))
    .map((key) => {
      const borrowed = BORROWED_FIELDS.get(key);
      const meant = borrowed && borrowed in known ? borrowed : misspellingOf(key, Object.keys(known));
      return { key, meant: meant && !(meant in file.fields) && !DESCRIPTIVE_FIELDS.has(key) ? meant : undefined };
    });
}
