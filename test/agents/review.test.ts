import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { agent, doc, hook, json, manifest, memory, settings, skill } from '../../src/checks/agents/samples.ts';
import { proofmark } from '../support/cli.ts';
import { Repo } from '../support/repo.ts';
import { lint, seriousFindings } from './support.ts';

const linking = skill({}, 'Read [the guide](guide.md).');

test('a fault that the base had is not reported, and a new one beside it is', async () => {
  const head = skill({ model: 'opuss' }, 'Now this.\n\nRead [the guide](guide.md).');
  expect(await seriousFindings(head, { base: linking })).toEqual(['medium skills/unknown-model:4']);
});

test('deleting a target breaks the links of files that did not change', async () => {
  const head = { ...linking, ...doc('[Guide](../skills/digest/guide.md) [Old](old.md)') };
  const found = await lint(head, { base: { ...head, 'skills/digest/guide.md': 'Text.\n' } });
  expect(found.map(({ rule, identity }) => `${rule} ${identity}`).sort()).toEqual([
    'docs/dead-link ../skills/digest/guide.md',
    'skills/dead-link guide.md',
  ]);
});

test("removing a package's script breaks the memory file that names it", async () => {
  const scripts = (names) => ({ ...memory('Run `npm run check`.'), ...json('package.json', { scripts: names }) });
  expect(await seriousFindings(scripts({}), { base: scripts({ check: 'tsc' }) })).toEqual([
    'medium claudemd/dead-script:1',
  ]);
});

test('a change to a file that only the manifest shows to be an agent is linted', async () => {
  const crew = (fields) => ({ ...manifest({ agents: ['./crew/a.md'] }), 'crew/a.md': Object.values(agent(fields))[0] });
  const repo = new Repo();
  repo.commit(crew({}));
  repo.commit(crew({ model: 'opuss' }));
  const review = await proofmark(repo.dir, ['review', '--commit', 'HEAD', '--format', 'json']);
  expect(review.json().findings.map(({ rule }) => rule)).toEqual(['agent/unknown-model']);
});

test('a new name collides with an old one, once', async () => {
  const both = { ...agent(), ...agent({ name: 'editor' }, undefined, 'writer') };
  expect(await seriousFindings(both, { base: agent() })).toEqual(['medium cross-file/duplicate-name:2']);
  expect(await seriousFindings({ ...both, ...skill() }, { base: both })).toEqual([]);
});

test('a review sees a lost executable bit, follows a rename and leaves out taste', async () => {
  const repo = new Repo();
  repo.write({ 'check.sh': 'exit 0\n' });
  chmodSync(join(repo.dir, 'check.sh'), 0o755);
  repo.commit({
    ...settings(hook({ command: '"$CLAUDE_PROJECT_DIR"/check.sh' })),
    ...agent({ description: undefined }),
  });
  chmodSync(join(repo.dir, 'check.sh'), 0o644);
  repo.git('mv', '.claude/agents/editor.md', '.claude/agents/writer.md');
  repo.commit(doc('# Guide\n### Skips a level'));

  const review = await proofmark(repo.dir, ['review', '--commit', 'HEAD', '--format', 'json']);
  const { findings } = review.json();
  expect(findings.map(({ rule }) => rule)).toEqual(['hooks/not-executable']);
  expect(review.code).toBe(1);
  const linted = await proofmark(repo.dir, ['lint', '--focus=hooks', '--format', 'json']);
  expect(linted.json().findings).toEqual(findings);
});
