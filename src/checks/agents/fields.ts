import type { Fix } from '../../core/finding.ts';
import { misspellingOf, namesOf, normalizeKey, toolName } from './data.ts';
import type { MarkdownFile } from './file.ts';
import { BORROWED_FIELDS, DESCRIPTIVE_FIELDS, knownFields } from './names.ts';

/** Whether the frontmatter has one key on each line, which is the only form that the fixes edit. */
function isEditable({ frontmatter, lines }: MarkdownFile): boolean {
  const first = lines.slice(1, frontmatter?.endLine ?? 0).find((line) => !/^\s*(?:#|$)/.test(line));
  return frontmatter?.value !== undefined && /^[\w"'-]/.test(first ?? '');
}

/** Adds a line at the top of the frontmatter, where it cannot fall inside another value. */
export function addField(file: MarkdownFile, entry: string): Fix | undefined {
  return isEditable(file) ? { line: 1, endLine: 1, lines: [file.lines[0] ?? '---', entry] } : undefined;
}

/** Rewrites the lines of a field. Undefined if `edit` changes nothing. */
export function editField(file: MarkdownFile, key: string, edit: (source: string) => string): Fix | undefined {
  const range = file.fieldRange(key);
  const source = file.lines.slice(range.line - 1, range.endLine).join('\n');
  const edited = edit(source);
  return isEditable(file) && edited !== source ? { ...range, lines: edited.split('\n') } : undefined;
}

export function singleQuoted(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export function isBlank(file: MarkdownFile, key: string): boolean {
  const value = file.fields[key];
  if (!file.frontmatter?.value || (value === undefined && hasFieldLike(file, key))) return false;
  return value === undefined || value === null || (typeof value === 'string' && value.trim() === '');
}

/** The line of frontmatter that does not start the file, and that clients therefore read as body text. */
export function misplacedFrontmatter({ lines }: MarkdownFile): number | undefined {
  const at = lines
    .slice(0, 20)
    .findIndex((line, index) => /^\s*---\s*$/.test(line) && /^\s*(?:name|description):/.test(lines[index + 1] ?? ''));
  return at === -1 ? undefined : at + 1;
}

/** Claude Code skips a project's agent if a required field is missing, but loads a plugin's under its file name. */
export const isProjectAgent = ({ client, scope }: MarkdownFile): boolean => client === 'claude' && scope === 'project';

/** Whether a field is set, perhaps under a spelling that another rule reports. */
export function hasFieldLike({ fields }: MarkdownFile, key: string): boolean {
  return Object.keys(fields).some((written) => normalizeKey(written) === normalizeKey(key));
}

/** The fields that the client does not know, each with the one that it may stand for. */
export function unknownFields(file: MarkdownFile): { key: string; meant?: string }[] {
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

/** An agent's list limits the tools that it has. A skill's or command's list only approves tools in advance. */
export const toolsField = ({ kind }: MarkdownFile): string => (kind === 'agent' ? 'tools' : 'allowed-tools');
export const deniedField = ({ kind }: MarkdownFile): string =>
  kind === 'agent' ? 'disallowedTools' : 'disallowed-tools';
export const grantedTools = (file: MarkdownFile): string[] => namesOf(file.fields[toolsField(file)]);

export function grantedAmong(file: MarkdownFile, tools: readonly string[]): string[] {
  const names = grantedTools(file).map(toolName);
  return names.filter((name) => tools.includes(name));
}
