import { fileName } from '../../core/paths.ts';
import type { Sample } from '../../core/rule.ts';
import type { Linter } from './linters.ts';

type Files = Sample['head'];
type Fields = Record<string, string | undefined>;

const DESCRIPTION = 'Sums up a changelog. Use when the user asks what is new.';
const BODY = 'Read the changelog and list what is new.';

/** Each value is YAML as it is written. Undefined leaves a field out. */
function page(fields: Fields, body: string): string {
  const entries = Object.entries(fields).flatMap(([key, value]) => (value === undefined ? [] : `${key}: ${value}\n`));
  return `---\n${entries.join('')}---\n${body}\n`;
}

export function skill(fields: Fields = {}, body = BODY, folder = 'skills/digest'): Files {
  const name = fileName(folder);
  return { [`${folder}/SKILL.md`]: page({ name, description: DESCRIPTION, ...fields }, body) };
}

export function claudeSkill(fields: Fields = {}, body = BODY, name = 'digest'): Files {
  return skill(fields, body, `.claude/skills/${name}`);
}

export function agent(fields: Fields = {}, body = BODY, name = 'editor'): Files {
  return { [`.claude/agents/${name}.md`]: page({ name, description: DESCRIPTION, ...fields }, body) };
}

export function command(fields: Fields = {}, body = BODY): Files {
  return { '.claude/commands/news.md': page({ description: DESCRIPTION, ...fields }, body) };
}

export const memory = (body: string): Files => ({ 'CLAUDE.md': `${body}\n` });
export const doc = (body: string): Files => ({ ...memory('Run the tests first.'), 'docs/guide.md': `${body}\n` });

export const json = (path: string, value: unknown): Files => ({ [path]: `${JSON.stringify(value, null, 2)}\n` });
export const manifest = (fields: object = {}): Files => json('.claude-plugin/plugin.json', { name: 'news', ...fields });
export const marketplace = (plugins: unknown[], fields: object = {}): Files =>
  json('.claude-plugin/marketplace.json', { name: 'shelf', owner: { name: 'Acme' }, plugins, ...fields });

export const settings = (hooks: unknown): Files => json('.claude/settings.json', { hooks });

/** The `hooks` object for one command. */
export function hook(handler: object = {}, group: object = {}, event = 'PreToolUse'): object {
  return { [event]: [{ ...group, hooks: [{ type: 'command', command: 'npm test', ...handler }] }] };
}

/** Describes a linter to the rules that several linters share: its sample file, and where that file's parts start. */
function markdownLinter(linter: Linter, sample: (fields?: Fields, body?: string) => Files, bodyLine: number) {
  const path = Object.keys(sample()).at(-1) ?? '';
  const toolsKey = linter === 'agent' ? 'tools' : 'allowed-tools';
  return { linter, sample, path, toolsKey, bodyLine, fieldLine: bodyLine - 1, descriptionLine: bodyLine - 2 };
}

export const MARKDOWN_LINTERS = [
  markdownLinter('skills', claudeSkill, 5),
  markdownLinter('agent', agent, 5),
  markdownLinter('prompt', command, 4),
  markdownLinter('claudemd', (_fields, body = BODY) => memory(body), 1),
  markdownLinter('docs', (_fields, body = BODY) => doc(body), 1),
];
export const linters = (...names: Linter[]) => MARKDOWN_LINTERS.filter(({ linter }) => names.includes(linter));
export const FRONTMATTER_LINTERS = linters('skills', 'agent', 'prompt');

export const JSON_LINTERS = [
  { linter: 'hooks', path: '.claude/settings.json' },
  { linter: 'plugin', path: '.claude-plugin/plugin.json' },
].map(({ linter, path }) => ({ linter, path, passing: { [path]: '{ "name": "news" }\n' } }));

export const projectHook = (command: string) => ({ ...settings(hook({ command })), '.claude/check.sh': 'exit 0\n' });

export function toolManifest(schema: object): Files {
  const inputSchema = { properties: { topic: { type: 'string', description: 'What about.' } }, ...schema };
  return manifest({ tools: [{ name: 'get_news', description: 'Gets the news.', inputSchema }] });
}

export const ALWAYS_TEST = 'Always run the tests before a commit.';
