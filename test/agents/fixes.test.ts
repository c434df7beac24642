import { expect, test } from 'vitest';
import { claudeSkill, hook, json, skill } from '../../src/checks/agents/samples.ts';
import { fixed, lint } from './support.ts';

const COMMANDS = 'Branch: !`git status`\n\n```sh\n# list them\nFOO=1 npm test | tee out.txt > /dev/null\n```';

test.each([
  ['invalid-yaml', { description: "Use when: it's due\\n" }, "description: 'Use when: it''s due\\n'\n"],
  ['invalid-yaml', { description: 'Sums up.\n  Use when: asked.' }, "description: 'Sums up.\n  Use when: asked.'\n"],
  [
    'truncated-value',
    { description: 'Use when on issue #12 or later.' },
    "description: 'Use when on issue #12 or later.'\n",
  ],
  ['hint-not-text', { 'argument-hint': '[file] # shown in the menu' }, "argument-hint: '[file]' # shown in the menu\n"],
  ['invalid-value', { 'user-invocable': '"true" # on purpose' }, 'user-invocable: true # on purpose\n'],
  ['missing-name', { name: '# to do' }, 'name: digest # to do\n'],
  [
    'no-trigger',
    { description: '"Formats reports" # short' },
    'description: "Formats reports. Use when the user asks to format reports." # short\n',
  ],
  [
    'bare-bash',
    { 'allowed-tools': 'Read, Bash # Bash is needed' },
    'Read, Bash(git status:*), Bash(npm test:*), Bash(tee:*) # Bash is needed\n',
  ],
  [
    'bare-bash',
    { 'allowed-tools': '["Bash", "Read"]' },
    '["Bash(git status:*)", "Bash(npm test:*)", "Bash(tee:*)", "Read"]\n',
  ],
  [
    'bare-bash',
    { 'allowed-tools': '\n  - Bash\n  - Read' },
    '  - Bash(git status:*)\n  - Bash(npm test:*)\n  - Bash(tee:*)\n  - Read\n',
  ],
])('%s mends %j, and keeps comments', async (rule, fields, expected) => {
  expect(await fixed(claudeSkill(fields, COMMANDS), `skills/${rule}`)).toContain(expected);
});

test("new frontmatter is made of the author's own words", async () => {
  const text = await fixed(
    { 'skills/digest/SKILL.md': "# Digest\n\nSums up: what's\nnew.\n" },
    'skills/missing-frontmatter',
  );
  expect(text).toBe(
    "---\nname: digest\ndescription: 'Sums up: what''s new.'\n---\n\n# Digest\n\nSums up: what's\nnew.\n",
  );
});

test.each([
  ['{\n  "name": "news",\n  "hooks": "./hooks/hooks.json"\n}\n', '{\n  "name": "news"\n}\n'],
  ['{\n  "hooks": ["./hooks/hooks.json"],\n  "name": "news"\n}\n', '{\n  "name": "news"\n}\n'],
  ['{"name":"news","hooks":"./hooks/hooks.json"}', '{"name":"news"}'],
])('the duplicate hooks field goes from %j', async (before, after) => {
  const files = { ...json('hooks/hooks.json', { hooks: hook() }), '.claude-plugin/plugin.json': before };
  expect(await fixed(files, 'plugin/duplicate-hooks')).toBe(after);
});

test.each(
  Object.entries({
    'a body with no commands': claudeSkill({ 'allowed-tools': 'Bash' }),
    'a command that cannot be narrowed': claudeSkill({ 'allowed-tools': 'Bash' }, '```sh\nsudo make install\n```'),
    'an open quote': skill({ description: '"Use when asked.' }),
    'a description of two verbs': skill({ description: 'Reads logs and writes reports.' }),
    'a deploy skill that only the model may start': claudeSkill({ 'user-invocable': 'false' }, 'Go.', 'deploy'),
    'a skill that is only likely to publish': claudeSkill({ description: 'Publishes the news when asked.' }),
    'frontmatter in braces': {
      'skills/digest/SKILL.md': '---\n{ description: Use when asked for news headlines. }\n---\n- Go.\n',
    },
    'a generated file': skill({ name: undefined }, '<!-- Generated from a template. Do not edit. -->'),
  }),
)('%s is reported with no fix', async (_name, files) => {
  const found = await lint(files);
  expect(found.filter(({ confidence }) => confidence !== 'low')).not.toEqual([]);
  expect(found.filter(({ fix }) => fix)).toEqual([]);
});
