import { fileName } from '../../core/paths.ts';
import { flagOf, textOf } from './data.ts';
import { singleQuoted } from './fields.ts';
import type { MarkdownFile } from './file.ts';
import { words } from './names.ts';
import { parentOf } from './tree.ts';

export const MAX_NAME = 64;
export const DESCRIPTION_LIMITS = { portable: 1024, claude: 1536 };

export const folderName = ({ path }: MarkdownFile): string => fileName(parentOf(path)).normalize('NFKC');
export const nameOf = ({ fields: { name } }: MarkdownFile): string =>
  (typeof name === 'number' ? String(name) : textOf(name)).normalize('NFKC');

export function isValidName(name: string): boolean {
  return /^[\p{L}\p{N}]+(?:-[\p{L}\p{N}]+)*$/u.test(name) && name === name.toLowerCase() && name.length <= MAX_NAME;
}

/** Whether the skill has its own folder. The root of a checkout or plugin can have any name, so it does not count. */
export const hasOwnFolder = (file: MarkdownFile): boolean =>
  file.path.endsWith('/SKILL.md') && parentOf(file.path) !== file.home;

export function nameEntry(file: MarkdownFile): string | undefined {
  const name = folderName(file);
  if (!hasOwnFolder(file) || !isValidName(name)) return undefined;
  return `name: ${/^\d|^(?:true|false|null|yes|no|on|off)$/.test(name) ? singleQuoted(name) : name}`;
}

const VERBS =
  words(`add analyze analyse audit build check clean compare compile convert create debug delete deploy design
  document draft edit explain export extract fetch find fix format generate import install lint list manage merge migrate
  monitor optimize parse plan process publish read refactor rename render review run scaffold scan search send ship sort
  summarize summarise sync test translate update upgrade validate verify write`);

export function verbOf(word = ''): string | undefined {
  const lower = word.toLowerCase();
  const forms = [lower, lower.replace(/s$/, ''), lower.replace(/es$/, ''), lower.replace(/ies$/, 'y')];
  return forms.find((form) => VERBS.includes(form));
}

export const isManual = ({ fields }: MarkdownFile): boolean => flagOf(fields['disable-model-invocation']) === true;

/** The description, if a model chooses the skill by it and it is in English, the only language that is checked. */
export function englishDescription(file: MarkdownFile): string | undefined {
  const description = textOf(file.fields.description);
  const isEnglish = !/[^\P{L}a-z]|\b(?:und|der|wenn|para|cuando|quando|pour|les|une|het|voor)\b/iu.test(description);
  return description && isEnglish && !isManual(file) ? description : undefined;
}

export function isVague(description: string): boolean {
  const filler =
    /\b(?:an?|the|this|that|is|it|for|to|with|of|and|or|in|you|use[ds]?|when(?:ever)?|needed|necessary|users?|asks?|needs?|wants?|skill|helps?|helper|helpful|useful|assists?|does|do|handles?|provides?|general|various|some|any(?:thing)?|things?|stuff|tasks?|tools?|utility|utilities|work|misc|code|files?|data|todo|tbd|description)\b/gi;
  const specificWords = description.replace(filler, '').match(/\w{2,}/g) ?? [];
  // "Review code" names a task, though "code" alone names nothing.
  const namesTask = specificWords.some(verbOf) && /\b(?:code|files?|data)\b/i.test(description);
  return specificWords.length < 2 && !namesTask;
}
