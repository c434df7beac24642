import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { parseFrontmatter } from '../../src/checks/agents/parse/frontmatter.ts';
import { parseJson } from '../../src/checks/agents/parse/json.ts';
import { longestPlainFence, Markdown } from '../../src/checks/agents/parse/markdown.ts';
import { readPlainYaml } from '../../src/checks/agents/parse/plain-yaml.ts';
import { commandsIn } from '../../src/checks/agents/shell.ts';
import { runsDownload } from '../../src/checks/pipe-to-shell.ts';
import { applyFix } from '../../src/core/finding.ts';
import { lint } from './support.ts';

const textOf = (pieces, maxLength = 8) =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((parts) => parts.join(''));
const YAML_PIECES = [
  'a',
  'a',
  'word',
  ' ',
  ':',
  '#',
  "'",
  '"',
  "'b'",
  '"c"',
  '[',
  ']',
  ', ',
  '\\',
  '\t',
  'true',
  'Null',
  '1',
  '-',
  '&',
  '*',
  '\u00a0',
  '\u2028',
  'é',
  '\r',
];

test('the shortcut for plain frontmatter agrees with the YAML parser', () => {
  const entry = fc
    .tuple(fc.constantFrom('name', 'tools', 'True', 'a-b'), textOf(YAML_PIECES, 4))
    .map(([key, value]) => `${key}: ${value}`);
  let taken = 0;
  fc.assert(
    fc.property(fc.array(entry, { minLength: 1, maxLength: 2 }), (lines) => {
      const plain = readPlainYaml(lines);
      taken += Number(plain !== undefined);
      if (plain) expect(plain.value).toEqual(parse(lines.join('\n')));
    }),
    { numRuns: 20_000 },
  );
  expect(taken).toBeGreaterThan(200);
  expect(readPlainYaml([`tools: ['a', "b, c"]`])?.value).toEqual({ tools: ['a', 'b, c'] });
});

test('a repair gives valid YAML with the very same words', () => {
  fc.assert(
    fc.property(textOf(YAML_PIECES.slice(0, -1)), (rest) => {
      const value = `Use when: x${rest}`.trimEnd();
      const text = `---\ndescription: ${value}\n---`;
      const [error] = parseFrontmatter(text.split('\n'))!.errors;
      expect(parse(applyFix(text, error.repair!.fix).split('\n')[1])).toEqual({ description: value });
    }),
    { numRuns: 500 },
  );
});

test('where the raw text is said to settle the fences, the Markdown parser agrees', () => {
  const line = fc.constantFrom(
    '```',
    '```',
    '```sh',
    '````',
    '~~~',
    '  ```',
    '    ```',
    '- item',
    '- ```',
    '> ```',
    '  text',
    'text',
    '',
    'a ``` b',
  );
  fc.assert(
    fc.property(fc.array(line, { maxLength: 8 }), (lines) => {
      const longest = longestPlainFence(lines, 0);
      for (const fence of Number.isFinite(longest) ? new Markdown(lines.join('\n'), 0).fences : []) {
        expect(fence.isClosed).toBe(true);
        expect(fence.endLine - fence.line - 1).toBeLessThanOrEqual(longest);
      }
    }),
    { numRuns: 20_000 },
  );
});

test('removing a JSON key leaves the others', () => {
  fc.assert(
    fc.property(
      fc.dictionary(fc.constantFrom('a', 'b', 'hooks'), fc.jsonValue({ maxDepth: 2 })),
      fc.nat(2),
      (object, indent) => {
        const text = JSON.stringify({ hooks: 1, ...object }, null, indent);
        const { hooks: _hooks, ...rest } = JSON.parse(text);
        expect(JSON.parse(applyFix(text, parseJson(text).withoutKey('hooks')!))).toEqual(rest);
      },
    ),
  );
});

test('quoted words survive the shell splitter, whatever they hold', () => {
  fc.assert(
    fc.property(textOf(['a', ' ', ';', '|', '&&', '(', '>', '"', '$']), (word) => {
      expect(commandsIn(`X=1 run '${word}' > out && next`)).toEqual([['run', `'${word}'`], ['next']]);
    }),
  );
});

test.each([
  ['curl -L u | sudo -E bash -s -- --yes', true],
  ['bash <(curl -s u)', true],
  ['sh -c "$(wget -O- u)"', true],
  ['irm u | iex', true],
  ['curl u | shasum', false],
  ['curl u || sh fallback.sh', false],
  ['curl u | node parse.js', false],
  ["grep -q 'curl u | sh' && exit 2", false],
])('%s runs a download: %s', (script, expected) => {
  expect(runsDownload(script)).toBe(expected);
});

test('no content makes the linters throw', async () => {
  const keys = [
    'name',
    'description',
    'hooks',
    'tools',
    'plugins',
    'source',
    'Stop',
    'PreToolUse',
    'matcher',
    'type',
    'command',
    'args',
    'model',
    'allowed-tools',
    'skills',
    'context',
    'effort',
    'inputSchema',
    'toString',
  ];
  const { value } = fc.letrec((tie) => ({
    value: fc.dictionary(
      fc.constantFrom(...keys),
      fc.oneof({ maxDepth: 4 }, fc.jsonValue({ maxDepth: 0 }), tie('value'), fc.array(tie('value'), { maxLength: 2 })),
      { maxKeys: 4 },
    ),
  }));
  const body = textOf(['[a](', ')', '`', '!', ' ', '\n', '```', 'scripts/a.py', '%', '#', '@a.md', '../'], 20);
  await fc.assert(
    fc.asyncProperty(value, body, async (data, text) => {
      const [source, page] = [JSON.stringify(data), `---\n${JSON.stringify(data)}\n---\n${text}`];
      const found = await lint({
        ...Object.fromEntries(
          ['.claude-plugin/plugin.json', '.claude-plugin/marketplace.json', 'hooks/hooks.json'].map((path) => [
            path,
            source,
          ]),
        ),
        ...Object.fromEntries(
          ['skills/a/SKILL.md', 'agents/a.md', 'commands/a.md', 'CLAUDE.md', 'docs/a.md'].map((path) => [path, page]),
        ),
      });
      for (const { line, endLine } of found) expect(line >= 1 && endLine >= line).toBe(true);
    }),
    { numRuns: 300 },
  );
});
