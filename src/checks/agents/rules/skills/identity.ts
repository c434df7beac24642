import type { Fix } from '../../../../core/finding.ts';
import { fileName } from '../../../../core/paths.ts';
import { plural } from '../../../../core/words.ts';
import { quote, textOf } from '../../data.ts';
import { addField, editField, type MarkdownFile, placeOfField, singleQuoted } from '../../file.ts';
import { ERROR, type FileRule, markdownRule, WARNING } from '../../rule.ts';
import { claudeSkill, skill } from '../../samples.ts';
import { parentOf } from '../../tree.ts';
import { hasFieldLike } from '../common/frontmatter.ts';

const MAX_NAME = 64;
const DESCRIPTION_LIMITS = { portable: 1024, claude: 1536 };

const folderName = ({ path }: MarkdownFile): string => fileName(parentOf(path)).normalize('NFKC');
const nameOf = ({ fields: { name } }: MarkdownFile): string =>
  (typeof name === 'number' ? String(name) : textOf(name)).normalize('NFKC');

function isValidName(name: string): boolean {
  return /^[\p{L}\p{N}]+(?:-[\p{L}\p{N}]+)*$/u.test(name) && name === name.toLowerCase() && name.length <= MAX_NAME;
}

/** Whether the folder is the skill's own, rather than a checkout or a plugin whose name is anybody's choice. */
const hasOwnFolder = (file: MarkdownFile): boolean =>
  file.path.endsWith('/SKILL.md') && parentOf(file.path) !== file.home;

function nameEntry(file: MarkdownFile): string | undefined {
  const name = folderName(file);
  if (!hasOwnFolder(file) || !isValidName(name)) return undefined;
  return `name: ${/^\d|^(?:true|false|null|yes|no|on|off)$/.test(name) ? singleQuoted(name) : name}`;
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

/** Frontmatter made of the folder's name and the author's own opening paragraph. */
function frontmatterFix(file: MarkdownFile): Fix | undefined {
  const misplaced = misplacedFrontmatter(file);
  if (misplaced) {
    const isOnlySpace = misplaced > 1 && file.lines.slice(0, misplaced - 1).every((line) => line.trim() === '');
    return isOnlySpace ? { line: 1, endLine: misplaced - 1, lines: [] } : undefined;
  }
  const name = nameEntry(file);
  if (!name || /^(?:name|description):/m.test(file.text)) return undefined;
  const opening = file.markdown.blocks
    .find(({ lead, text }) => lead === undefined && /^\p{L}/u.test(text))
    ?.text.replace(/\s+/g, ' ');
  const description =
    opening && opening.length <= DESCRIPTION_LIMITS.portable ? [`description: ${singleQuoted(opening)}`] : [];
  return { line: 1, endLine: 1, lines: ['---', name, ...description, '---', '', file.lines[0] ?? ''] };
}

export const identityRules: FileRule[] = [
  markdownRule(
    ['skill'],
    {
      id: 'skills/wrong-file-name',
      ...ERROR,
      summary: 'A skill is not in a file called `SKILL.md`',
      explanation: 'Clients look for exactly that name, in a folder of its own.',
      failing: { 'skills/digest/skill.md': '---\nname: digest\n---\n' },
      passing: skill(),
    },
    function* ({ path }) {
      if (fileName(path) === 'SKILL.md') return;
      const isCase = fileName(path).toLowerCase() === 'skill.md';
      yield {
        line: 1,
        identity: path,
        description: `Clients look for \`SKILL.md\`, so ${quote(fileName(path))} is never loaded${isCase ? ' where letter case counts, as on Linux' : ''}.`,
        suggestion: `Move it to ${quote(`${isCase ? parentOf(path) : path.slice(0, -3)}/SKILL.md`)}.`,
      };
    },
  ),

  markdownRule(
    ['skill'],
    {
      id: 'skills/missing-frontmatter',
      ...ERROR,
      fixable: true,
      summary: 'A skill has no frontmatter',
      explanation:
        "A warning for Claude Code, which loads it anyway. The fix takes the folder's name and the opening paragraph.",
      failing: { 'skills/digest/SKILL.md': '# Digest\n\nSums up a changelog.\n' },
      passing: skill(),
    },
    function* (file) {
      if (file.frontmatter) return;
      const misplaced = misplacedFrontmatter(file);
      const effect =
        file.client === 'claude'
          ? 'Claude Code has to guess what the skill is for, and other clients skip it'
          : 'clients skip the skill';
      yield {
        line: 1,
        severity: file.client === 'claude' ? 'medium' : 'high',
        identity: file.path,
        description: `${misplaced ? `The frontmatter on line ${misplaced} does not open the file` : 'There is no frontmatter'}, so ${effect}.`,
        suggestion: 'Start the file with `---`, a `name`, a `description` and `---`.',
        fix: frontmatterFix(file),
      };
    },
  ),

  markdownRule(
    ['skill'],
    {
      id: 'skills/missing-name',
      ...ERROR,
      fixable: true,
      summary: 'A skill has no name',
      explanation:
        "The specification requires one. For Claude Code, which uses the folder's, it is advice. The fix does the same.",
      failing: skill({ name: undefined }),
      passing: skill(),
    },
    function* (file) {
      if (!isBlank(file, 'name')) return;
      const entry = nameEntry(file);
      const fill = (source: string): string => source.replace(/^name:(?: *(?:""|''|null|~))?/, () => entry ?? '');
      yield {
        ...placeOfField(file, 'name'),
        severity: file.client === 'claude' ? 'low' : 'high',
        identity: file.path,
        description: `The skill has no \`name\`. ${file.client === 'claude' ? "Claude Code uses the folder's, but other clients" : 'Clients that follow the specification'} skip it.`,
        suggestion: `Add ${entry ? quote(entry) : 'a `name` that equals the folder'}.`,
        fix: entry ? ('name' in file.fields ? editField(file, 'name', fill) : addField(file, entry)) : undefined,
      };
    },
  ),

  markdownRule(
    ['skill'],
    {
      id: 'skills/invalid-name',
      ...WARNING,
      summary: 'A name is not lower case, or is too long',
      explanation: 'The specification allows up to 64 lower-case letters, digits and single inner hyphens.',
      failing: skill({ name: 'News Digest' }),
      passing: skill(),
    },
    function* (file) {
      const name = nameOf(file);
      if (!name || isValidName(name)) return;
      const fault =
        name.length > MAX_NAME
          ? `has ${name.length} characters, over the limit of ${MAX_NAME}`
          : 'is not made of lower-case letters, digits and single hyphens';
      yield {
        ...placeOfField(file, 'name'),
        description: `The name ${quote(name)} ${fault}. Strict clients refuse the skill.`,
        suggestion: nameEntry(file)
          ? `Write ${quote(nameEntry(file))}.`
          : 'Rename the skill and its folder, as in `pdf-forms`.',
      };
    },
  ),

  markdownRule(
    ['skill'],
    {
      id: 'skills/name-mismatch',
      ...WARNING,
      summary: 'A name differs from its folder',
      explanation:
        'Strict clients refuse the skill, and the others disagree on what it is called. A skill at the top of a repository or plugin is exempt.',
      failing: skill({ name: 'news' }),
      passing: skill(),
    },
    function* (file) {
      const name = nameOf(file);
      if (!isValidName(name) || !hasOwnFolder(file) || name === folderName(file)) return;
      yield {
        ...placeOfField(file, 'name'),
        description: `The name ${quote(name)} differs from the folder ${quote(folderName(file))}. The specification requires them to be equal, and strict clients refuse the skill.`,
        suggestion: 'Rename one to match the other.',
      };
    },
  ),

  markdownRule(
    ['skill'],
    {
      id: 'skills/missing-description',
      ...ERROR,
      summary: 'A skill has no description',
      explanation: 'Clients skip it. Claude Code falls back on the first paragraph, so there it is a warning.',
      failing: skill({ description: undefined }),
      passing: skill({ description: '\n  Use when the user asks what is new.' }),
    },
    function* (file) {
      if (!isBlank(file, 'description')) return;
      yield {
        ...placeOfField(file, 'description'),
        severity: file.client === 'claude' ? 'medium' : 'high',
        identity: file.path,
        description: `The skill has no \`description\`, by which a model chooses it. ${file.client === 'claude' ? 'Other clients than Claude Code' : 'Clients'} skip it.`,
        suggestion: 'Say what it does, and when to use it.',
      };
    },
  ),

  markdownRule(
    ['skill'],
    {
      id: 'skills/description-too-long',
      ...WARNING,
      summary: "A description is over its client's limit",
      explanation:
        'The specification allows 1,024 characters. Claude Code cuts `description` and `when_to_use` together at 1,536.',
      failing: skill({ description: 'Use when asked for news. '.repeat(48) }),
      passing: claudeSkill({ description: 'Use when asked for news. '.repeat(48) }),
    },
    function* (file) {
      const isClaudes = file.client === 'claude';
      const limit = DESCRIPTION_LIMITS[isClaudes ? 'claude' : 'portable'];
      const text = textOf(file.fields.description) + (isClaudes ? textOf(file.fields.when_to_use) : '');
      const length = text.length > limit ? [...text].length : 0;
      if (length <= limit) return;
      yield {
        line: placeOfField(file, 'description').line,
        identity: file.path,
        description: `The description has ${plural(length, 'character')}. ${isClaudes ? 'Claude Code cuts it at 1,536' : 'The specification allows 1,024, and strict clients refuse the skill'}.`,
        suggestion: 'Keep what it does and when to use it, and move the rest to the body.',
      };
    },
  ),
];
