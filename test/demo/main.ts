// `npm run demo [-- REPO BASE HEAD]`: the unchanged service, against the GitHub stand-in.
import { resolve } from 'node:path';
import { printable } from '../../src/render/escape.ts';
import type { Pull } from '../stand-in/pull.ts';
import { git, removeTempDirs } from '../support/repo.ts';
import { Stack } from '../support/stack.ts';

const handler = (...body: string[]) =>
  ["import cp from 'node:child_process';", '', 'export function history(req, res) {', ...body, '}', ''].join('\n');
const BEFORE = handler("  res.send(cp.execSync('git log'));");
const FAULTY = handler('  res.send(cp.execSync(`git log -- ${req.query.path}`));');
const FIXED = handler("  res.send(cp.execFileSync('git', ['log', '--', req.query.path]));");

function show(title: string, body = '') {
  const visible = printable(body.replace(/^<!--.*\n/, '')).trim();
  console.log(`\n${title}\n${visible.replace(/^/gm, '  │ ')}`);
}

function showPosted(pull: Pull) {
  const { check } = pull;
  if (!check) throw new Error('Proofmark posted no check run.');
  show(`Check run: ${check.conclusion}`, pull.summaries.length > 0 ? check.output.title : check.output.summary);
  for (const { path, line, body, resolved } of pull.inline) {
    if (resolved) console.log(`\nThe thread on ${printable(path)}:${line} is resolved.`);
    else show(`Comment on ${printable(path)}:${line}`, body);
  }
  for (const { path, start_line, message } of check.annotations)
    show(`Annotation on ${printable(path)}:${start_line}`, message);
  for (const { body } of pull.summaries) show('Summary comment', body);
}

async function tellTheStory(stack: Stack) {
  stack.github.permissions.contents = 'write';
  console.log('\n== A contributor opens a pull request');
  const pull = await stack.github.createRepo({ 'src/history.js': BEFORE }).openPull({ 'src/history.js': FAULTY });
  await stack.settled();
  showPosted(pull);

  console.log('\n== They push a fix');
  await pull.push({ 'src/history.js': FIXED });
  await stack.settled();
  showPosted(pull);
}

async function reviewRange(stack: Stack, path: string, baseSha: string, headSha: string) {
  const repo = stack.github.createRepo();
  repo.borrowObjects(path);
  repo.git('update-ref', 'refs/heads/main', baseSha);
  console.log(`\n== A pull request from ${baseSha.slice(0, 7)} to ${headSha.slice(0, 7)}`);
  const pull = await repo.openPull(headSha);
  await stack.settled();
  showPosted(pull);
}

function parseRange([repo, ...revisions]: string[]) {
  if (repo === undefined) return undefined;
  if (revisions.length !== 2) throw new Error('Usage: npm run demo [-- REPO BASE HEAD]');
  const path = resolve(process.env.INIT_CWD ?? '.', repo);
  const [base, head] = revisions.map((revision) => {
    try {
      return git(path, 'rev-parse', '--verify', '--end-of-options', `${revision}^{commit}`);
    } catch {
      throw new Error(`${path} is no git repository, or has no commit "${revision}".`);
    }
  });
  return [path, base, head] as const;
}

const stack = new Stack();
try {
  const range = parseRange(process.argv.slice(2));
  console.log('Starting Proofmark, its embedded Postgres and a stand-in for GitHub, all on this machine.');
  await stack.start();
  await (range ? reviewRange(stack, ...range) : tellTheStory(stack));
} catch (error) {
  console.error(error.message);
  process.exitCode = 2;
} finally {
  await stack.stop();
  removeTempDirs();
}
