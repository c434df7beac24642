import { expect, test } from 'vitest';
import { SHOP } from '../discover/support.ts';
import { Issue } from '../stand-in/issue.ts';
import { MAINTAINER, STRANGER } from '../stand-in/state.ts';
import { reported } from '../support/model-server.ts';
import { useModel } from '../support/use-model.ts';
import { useStack } from '../support/use-stack.ts';

const model = useModel();
const stack = useStack(() => model.env());

/** Writes a comment, and returns the reply to it. */
async function replyTo(thread, body: string, user = MAINTAINER) {
  await thread.comment(body, user);
  await stack.settled();
  return thread.replies.at(-1).body;
}

function draft() {
  const repo = stack.github.createRepo(SHOP);
  return { repo, pull: repo.createPull({ 'cart.py': 'price = 3\n' }, { draft: true }) };
}

test('/consult answers about the diff in inert text, for write access and within the budget', async () => {
  const { repo, pull } = draft();
  model.answer = () =>
    `Ask @team, with ${'sk-ant-'}${'a1'.repeat(12)}.\n/review override now\n![x](https://a.example/x)`;
  expect(await replyTo(pull, '/consult Is the price right?', STRANGER)).toContain('Only people with write access');
  expect(model.calls).toEqual([]);

  const reply = await replyTo(pull, '/consult Is the price right?');
  expect(model.calls[0]!.text).toMatch(/\+price = 3[\s\S]*Is the price right\?/);
  expect(reply).toContain('Secrets were redacted');
  expect(reply).not.toMatch(/@team|sk-ant|^\/review|!\[x\]/m);

  await stack.query('update token_use set tokens = 20000000 where repository_id = $1', [repo.id]);
  expect(await replyTo(pull, '/consult And now?')).toContain('token budget for today is spent');
  expect(model.calls).toHaveLength(1);
});

test('/consult answers about an issue', async () => {
  const issue = Issue.create(stack.github.createRepo(), { title: 'Slow totals', body: 'They take a minute.' });
  model.answer = () => 'Add an index.';
  expect(await replyTo(issue, '/consult What would help?')).toContain('Add an index.');
  expect(model.calls.at(-1)!.text).toMatch(/Slow totals\s+They take a minute\.[\s\S]*What would help\?/);
});

test('/discover stores all that it finds on the default branch, and keeps holes out of a public reply', async () => {
  const { repo, pull } = draft();
  const reply = await replyTo(pull, '/discover `src/**` --perspectives bug,security');
  expect(reply).toContain('1 candidate issue among 1 finding in 3 files');
  expect(reply).toContain('src/merge.py');
  expect(reply).not.toContain('run.js');
  const stored =
    'select file, is_security from discovered_findings join discoveries on id = discovery_id where repository_id = $1 order by file';
  expect(await stack.query(stored, [repo.id])).toEqual([
    { file: 'src/merge.py', is_security: false },
    { file: 'src/run.js', is_security: true },
  ]);

  expect(await replyTo(pull, '/discover src --preset security --include-security')).toContain('src/run.js:3');
  repo.isPrivate = true;
  expect(await replyTo(pull, '/discover src/run.js')).toContain('src/run.js:3');
  expect(await replyTo(pull, '/discover cart.py')).toContain('No file matches');
});

test('/discover explores by prompt', async () => {
  model.answer = ({ text }) =>
    text.includes('You plan a search')
      ? { dimensions: [{ name: 'sums' }] }
      : { findings: [reported({ file: 'src/total.py' })] };
  expect(await replyTo(draft().pull, '/discover sums that skip a row')).toContain(
    '`src/total.py:2` | The total is off by one.',
  );
});
