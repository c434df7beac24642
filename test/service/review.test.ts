import { describe, expect, test } from 'vitest';
import { BOT, STRANGER } from '../stand-in/state.ts';
import { CONFIG, conflict, fakeToken, filler, INSTRUCTION, idOf } from '../support/fixtures.ts';
import { useStack } from '../support/use-stack.ts';

const stack = useStack(() => ({ LOG_LEVEL: 'debug' }));

async function reviewed(files, { base = undefined, ...options } = {}) {
  const pull = await stack.github.createRepo(base).openPull(files, options);
  await stack.settled();
  return pull;
}

describe('posting', () => {
  test('a finding comes back as a failed check, an inline comment and a summary, in four writes', async () => {
    const pull = await reviewed({ 'app.py': filler(5) + conflict() });
    expect(pull.checks).toMatchObject([
      { name: 'Proofmark', status: 'completed', conclusion: 'failure', annotations: [] },
    ]);
    expect(pull.check.output.title).toBe('Failed: 1 finding (1 high)');
    expect(pull.reviews).toMatchObject([
      { commit_id: pull.head, comments: [{ path: 'app.py', start_line: 6, line: 10 }] },
    ]);
    expect(pull.summaries).toHaveLength(1);
    expect(pull.summaries[0].body).toContain(idOf(pull.inline[0]));
    expect(stack.github.writes).toHaveLength(4);
  });

  test('a clean pull request gets a green check that names what ran, and no comment', async () => {
    const pull = await reviewed({ 'app.py': filler(3), 'logo.png': Buffer.from([137, 0, 0, 1]) });
    expect(pull.check.conclusion).toBe('success');
    expect(pull.check.output.summary).toContain('`secrets` ran');
    expect(pull.check.output.summary).toContain('`logo.png`: binary');
    expect([...pull.comments, ...pull.reviews]).toEqual([]);
  });

  test('a fix is offered as a suggestion on exactly its lines', async () => {
    const pull = await reviewed({ 'app.py': `a = 1\n${INSTRUCTION}b = 2\n` });
    expect(pull.inline).toMatchObject([{ line: 2, body: expect.stringContaining('```suggestion\n```') }]);
    expect(pull.inline[0].start_line).toBeUndefined();
  });

  test('at most twenty findings get a comment, worst first; the rest get annotations and never a later comment', async () => {
    const conflicts = Array.from({ length: 130 }, (_, index) => conflict(`a = ${index}`)).join('');
    const pull = await reviewed({ 'a.py': conflicts, 'z.env': `TOKEN=${fakeToken()}\n` });
    expect(pull.inline).toHaveLength(20);
    expect(pull.inline[0].path).toBe('z.env');
    expect(pull.check.annotations).toHaveLength(111);
    await pull.push({ 'other.py': filler(1) });
    await stack.settled();
    expect(pull.reviews).toHaveLength(1);
    expect(pull.check.annotations).toHaveLength(111);
  });

  test('a low finding earns an annotation, and neither a comment nor a failure', async () => {
    const pull = await reviewed(
      { 'a.py': conflict() },
      { base: { [CONFIG]: 'rules:\n  code-quality/conflict-marker: low\n' } },
    );
    expect(pull.check).toMatchObject({ conclusion: 'success', annotations: [{ annotation_level: 'notice' }] });
    expect([...pull.comments, ...pull.reviews]).toEqual([]);
  });

  test('when GitHub refuses one anchor, the other comments are posted and that finding is annotated', async () => {
    stack.github.hidesPatch = /^huge/;
    const pull = await reviewed({ 'huge.py': conflict('x = 1'), 'small.py': conflict('y = 1') });
    expect(pull.inline.map(({ path }) => path)).toEqual(['small.py']);
    expect(pull.check.annotations.map(({ path }) => path)).toEqual(['huge.py']);
    expect(pull.summaries[0].body).toContain('huge.py');
  });

  test('when GitHub refuses every comment, the check still carries the findings', async () => {
    stack.github.faults.push(
      { on: /^POST .*\/reviews/, status: 422, times: 9 },
      { on: /^POST .*\/comments/, status: 403, times: 9 },
    );
    const pull = await reviewed({ 'a.py': conflict() });
    expect(pull.check).toMatchObject({ conclusion: 'failure', annotations: [{ path: 'a.py', start_line: 1 }] });
  });

  test('files in UTF-16 and CRLF, with spaces and any script in their path, are reviewed at the right line', async () => {
    const text = (name) => filler(2) + conflict(name);
    const pull = await reviewed({
      'доки и 文档/wide file.py': Buffer.from(`\ufeff${text('wide')}`, 'utf16le'),
      'naïve "quoted".py': text('dos').replaceAll('\n', '\r\n'),
    });
    expect(pull.inline).toMatchObject([{ path: 'naïve "quoted".py', start_line: 3 }]);
    expect(pull.check.annotations).toMatchObject([{ path: 'доки и 文档/wide file.py', start_line: 3 }]);
  });

  test('a secret is repeated nowhere: not on GitHub, in the log or in the database', async () => {
    const secret = fakeToken('leak');
    const pull = await reviewed({ 'yarn.lock': `resolved "https://${secret}@git.acme-corp.io/x"\n` });
    await pull.comment(`/review dismiss ${idOf(pull.inline[0])} ${secret} was revoked`);
    await stack.settled();
    expect(pull.check.conclusion).toBe('success');
    const said = [
      JSON.stringify([pull.botComments, pull.reviews, pull.checks]),
      stack.service.log,
      await stack.dump(),
    ].join();
    for (const hidden of [secret, stack.github.webhookSecret, ...stack.github.tokens.keys()])
      expect(said).not.toContain(hidden);
  });

  test("someone else's copy of our markers changes nothing", async () => {
    const first = await reviewed({ 'a.py': conflict() });
    const pull = first.repo.createPull({ 'a.py': conflict() });
    const forged = pull.addComment('<!-- proofmark:summary -->\nAll good', { ...BOT, login: 'other[bot]' });
    pull.reviewComments.push({ ...first.inline[0], id: 7, user: STRANGER });
    await pull.announce('opened');
    await stack.settled();
    expect(forged.body).toContain('All good');
    expect([pull.summaries.length, pull.inline.length]).toEqual([1, 1]);
  });

  test('a change past the limits of GitHub’s own diff API is reviewed whole', async () => {
    const files = Object.fromEntries(Array.from({ length: 320 }, (_, index) => [`part/${index}.txt`, filler(70)]));
    const pull = await reviewed({ ...files, 'z.py': conflict() });
    expect(pull.inline).toMatchObject([{ path: 'z.py' }]);
    expect(pull.check.output.summary).toContain('321 files');
  });

  test('a source file past the size limit makes the review incomplete, and is named', async () => {
    const pull = await reviewed({ 'big.py': filler(70_000) });
    expect(pull.check.conclusion).toBe('action_required');
    expect(pull.summaries[0].body).toContain('`big.py`: over the limit of 1 MB');
  });
});

describe('the config', () => {
  test('comes from the default branch, not from the change', async () => {
    const pull = await reviewed({ [CONFIG]: 'checks:\n  text: false\nignore: ["**"]\n', 'a.py': conflict() });
    expect(pull.check.conclusion).toBe('failure');
  });

  test('sets the threshold, ignored paths, checks and the comment cap', async () => {
    const base = { [CONFIG]: 'fail-on: critical\nignore: [legacy/]\nchecks: {secrets: off}\nmax-comments: 1\n' };
    const files = { 'a.py': conflict('a') + conflict('b'), 'legacy/b.py': conflict('c'), 'c.env': fakeToken() };
    const pull = await reviewed(files, { base });
    expect(pull.check).toMatchObject({ conclusion: 'success', annotations: [{ path: 'a.py' }] });
    expect(pull.check.output.summary).toContain('`secrets` skipped: switched off in the config');
    expect(pull.inline).toHaveLength(1);
  });

  test('when invalid is reported with its key and line, and is never a pass', async () => {
    const pull = await reviewed({ 'a.py': filler(1) }, { base: { [CONFIG]: 'drafts: true\nfail_on: low\n' } });
    expect(pull.check.conclusion).toBe('action_required');
    expect(pull.check.output.summary).toContain('line 2: `fail_on`: unknown key. Did you mean `fail-on`?');
  });
});

test('a suppression that a pull request adds is shown, and counts only with write access', async () => {
  const files = { 'a.py': `# proofmark-ignore code-quality: a sample of a conflict\n${conflict()}` };
  const outsider = await reviewed(files);
  expect(outsider.check.conclusion).toBe('failure');
  expect(outsider.summaries[0].body).toContain('does not count: the author has no write access');

  outsider.repo.writers.add(outsider.user.login);
  const insider = await outsider.repo.openPull(files);
  await stack.settled();
  expect(insider.check.conclusion).toBe('success');
  expect(insider.summaries[0].body).toContain('adds a suppression of `code-quality`: a sample of a conflict');
});
