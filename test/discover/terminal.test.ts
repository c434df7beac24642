import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, it } from 'vitest';
import { StandInTools } from '../support/ai-tools.ts';
import { CLI } from '../support/built-cli.ts';
import { reported } from '../support/model-server.ts';
import { useModel } from '../support/use-model.ts';
import { project, SHOP } from './support.ts';

const model = useModel();
const AS_TERMINAL = '--import=data:text/javascript,process.stdin.isTTY=process.stderr.isTTY=true';

/** Runs the command on pipes that claim to be a terminal, and types each answer once its question is shown. */
async function converse(cwd: string, args: string[], env: object, answers: [question: string, answer: string][]) {
  const child = spawn(process.execPath, [AS_TERMINAL, CLI, ...args], {
    cwd,
    env: { ...new StandInTools().env, ...env },
  });
  let [screen, answeredUpTo] = ['', 0];
  const onOutput = (chunk: Buffer) => {
    screen += chunk;
    if (!answers[0] || !screen.includes(answers[0][0], answeredUpTo)) return;
    answeredUpTo = screen.length;
    child.stdin.write(`${answers.shift()![1]}\n`);
    if (answers.length === 0) child.stdin.end();
  };
  child.stdout.on('data', onOutput);
  child.stderr.on('data', onOutput);
  await once(child, 'close');
  expect(answers).toEqual([]);
  return screen;
}

it('asks which tool to consult', async () => {
  const { env } = new StandInTools().answering('claude').answering('codex');
  expect(await converse(project().repo.dir, ['consult', 'Why?'], env, [['Choose 1-2', '2']])).toContain(
    'codex says yes',
  );
});

it('asks what one word is for, and once for more words', async () => {
  const { repo, jsonLines } = project();
  await converse(repo.dir, ['discover', 'total'], {}, [
    ['Choose 1-3', 'new'],
    ['did you expect', 'it skips a row'],
  ]);
  expect(jsonLines('.workflow/issues/issues.jsonl')).toMatchObject([
    { title: 'total: it skips a row', feedback: [{ type: 'clarification', content: 'it skips a row' }] },
  ]);
});

it("shows progress, offers to execute, and commits only those of a model's fixes that were approved", async () => {
  const { repo } = project({ 'a.py': SHOP['src/total.py'], 'b.py': SHOP['src/total.py'] });
  model.answer = ({ role }) =>
    role === 'fix'
      ? { edits: [{ find: '[1:]', replace: '' }] }
      : { findings: [reported({ file: 'a.py' }), reported({ file: 'b.py' })] };
  const screen = await converse(repo.dir, ['discover', '.', '--perspectives=bug'], model.env(), [
    ['Choose 1-3', 'execute'],
    ['Carry out 2 tasks', 'y'],
    ["model's fix?", 'y'],
    ["model's fix?", 'n'],
  ]);
  expect(screen).toContain('bug: in progress');
  expect(screen).toContain('TASK-002 skipped: b.py (a fix was declined)');
  expect(repo.git('show', '--name-only', '--format=%s')).toBe('fix: 1 finding in a.py\n\na.py');
  expect(repo.git('status', '--porcelain')).toBe('');
});
