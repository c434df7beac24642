// Runs each command once, and keeps what it printed and what it stored.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { GitHub } from '../stand-in/github.ts';
import { Issue } from '../stand-in/issue.ts';
import { StandInTools } from '../support/ai-tools.ts';
import { conflict, filler } from '../support/fixtures.ts';
import { signedIn, withLabels } from '../support/issues.ts';
import { ModelServer } from '../support/model-server.ts';
import { Repo } from '../support/repo.ts';
import type { Build, Env } from './build.ts';
import { exportCommits } from './github-state.ts';
import { withPlaceholders } from './pinned.ts';
import { answer, HOOKS, INJECTION } from './samples.ts';

export const BRANCH = 'feature';

const SKILL = `---
name: digest
description: Summarises a log. Use when the user asks for a digest.
---

# Digest

- Leave out "think step by step".
`;

/** How the release names the files of a checkout. It is a copy on purpose: a change in `src/` must not move it. */
export function checkoutKeys(dir: string) {
  const digest = (...parts: string[]) => createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 16);
  const checkout = realpathSync(dir);
  return { checkout, checkoutKey: digest(checkout), branchKey: digest(checkout, BRANCH) };
}

export function readFiles(root: string, ...folders: string[]): Record<string, string> {
  const paths = folders
    .filter((folder) => existsSync(join(root, folder)))
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((path) => join(folder, `${path}`)))
    .filter((path) => statSync(join(root, path)).isFile());
  return Object.fromEntries(paths.sort().map((path) => [path, readFileSync(join(root, path), 'utf8')]));
}

export async function recordCommandLine(build: Build) {
  const [github, model] = await Promise.all([new GitHub().start(), new ModelServer().start()]);
  try {
    return await useCommands(build, github, model);
  } finally {
    await Promise.all([github.stop(), model.stop()]);
  }
}

async function useCommands(build: Build, github: GitHub, model: ModelServer) {
  const repo = new Repo({
    'TODO.md': '- [ ] Fix the total\n- [ ] Paint the basket\n- [ ] Count the stock\n',
    'skills/digest/SKILL.md': SKILL,
    'skills/bare/SKILL.md': '# Bare\n',
    'src/merge.py': conflict(),
  });
  repo.git('switch', '--quiet', '--create', BRANCH);
  repo.commit({
    'app.py': filler(12, 'flagged'),
    'src/run.js': INJECTION,
    'src/Hooks.cpp': HOOKS,
    'logo.png': new Uint8Array([0, 1, 2]),
  });
  const hosted = withLabels(github.createRepo(undefined, { name: 'shop' }), 'bug');
  Issue.create(hosted, { title: '[Bug] Totals are off' });
  model.answer = answer;
  const tools = new StandInTools().answering('claude');
  const env = { ...tools.env, ...signedIn(hosted), GITHUB_SERVER_URL: github.url };

  const printed = {};
  const run = async (name: string, args: string[], extra: Env = {}) => {
    printed[name] = await build.json(repo.dir, args, { ...env, ...extra });
    return printed[name];
  };
  await run('lint', ['lint']);
  await run('lint --export-learned', ['lint', '--export-learned']);
  await run('review', ['review', '--base', 'main'], model.env());
  await run('check-hooks', ['check-hooks', '--base', 'main']);
  await run('check-hooks as SARIF', ['check-hooks', '--base', 'main', '--format', 'sarif']);
  await run('consult', ['consult', 'Is the total right?', '--tool', 'claude']);
  await run('triage', ['triage', '--repo', 'acme/shop']);
  await run('doctor', ['doctor']);
  const [first, second] = (await run('tasks', ['tasks'])).tasks;
  await run('tasks claim', ['tasks', 'claim', first.id]);
  await run('tasks claim', ['tasks', 'claim', second.id]);
  await run('tasks release', ['tasks', 'release', first.id]);
  await run('rules', ['rules']);
  await run('an error', ['rules', 'no-such-rule']);
  await run('discover PATH', ['discover', 'src', '--perspectives', 'bug,security']);
  await run('discover TEXT', ['discover', 'The basket is empty. Expected: one apple', '--priority', '3']);
  const { issue } = await run('discover TEXT', ['discover', 'The total is wrong. Expected: 6', '--priority', '2']);
  await run('discover --update', ['discover', '--update', issue.id, '--status', 'completed']);
  await run('discover --list', ['discover', '--list']);

  const stored = {
    commits: exportCommits(repo.dir),
    checkout: readFiles(repo.dir, '.git/proofmark', '.workflow'),
    data: readFiles(env.PROOFMARK_DATA_DIR, 'blocked', 'learned', 'conversations'),
  };
  await run('review --on-blocked', ['review', '--base', 'main', '--on-blocked', 'abort'], model.env());
  const places = { ...checkoutKeys(repo.dir), data: env.PROOFMARK_DATA_DIR, github: github.url };
  return withPlaceholders({ ...stored, printed }, places);
}
