import type { Sample } from '../../core/rule.ts';
import type { Kind } from './discover.ts';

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
  return {
    [`${folder}/SKILL.md`]: page({ name: folder.split('/').at(-1), description: DESCRIPTION, ...fields }, body),
  };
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

/** The linters of Markdown files, for rules that several of them share. */
export const MARKDOWN_LINTERS = {
  skills: { kinds: ['skill'], sample: claudeSkill },
  agent: { kinds: ['agent'], sample: agent },
  prompt: { kinds: ['command', 'prompt'], sample: command },
  claudemd: { kinds: ['memory'], sample: (_fields, body = BODY) => memory(body) },
  docs: { kinds: ['doc'], sample: (_fields, body = BODY) => doc(body) },
} satisfies Record<string, { kinds: Kind[]; sample(fields?: Fields, body?: string): Files }>;
