import { existsSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { chooseRange } from '../../src/adapters/git/local-range.ts';
import { openCheckout, readWorkTreeChange } from '../../src/adapters/git/work-tree.ts';
import { diffContext, fileContext } from '../../src/features/consult/context.ts';
import { readOnlyTools } from '../../src/review/model/tools.ts';
import { proofmark } from '../support/cli.ts';
import { fakeToken } from '../support/fixtures.ts';
import { Repo, tempDir } from '../support/repo.ts';
import { useModel } from '../support/use-model.ts';

const server = useModel();
const PLAIN = `launch_site = "moonbase"\ntoken = "${fakeToken()}"\n`;

/** A checkout whose filter scrambles `vault/*.py`, in which one such file is edited. */
function checkout() {
  const repo = new Repo();
  repo.git('config', 'filter.crypt.clean', 'tr a-zA-Z n-za-mN-ZA-M');
  repo.git('config', 'filter.crypt.required', 'true');
  repo.commit({ 'vault/.gitattributes': '*.py filter=crypt\n', 'vault/keys.py': PLAIN, 'app.py': 'a = 1\n' });
  repo.write({ 'vault/keys.py': `${PLAIN}b = 2\n` });
  return repo;
}

test('a filtered file is listed, is no committed secret and reaches no model, and its filter is not run', async () => {
  const repo = checkout();
  const trace = join(tempDir(), 'ran');
  repo.git('config', 'filter.crypt.clean', `touch ${trace}; cat`);
  repo.git('config', 'filter.lfs.process', `touch ${trace}`);
  repo.write({ '.git/info/attributes': 'big.py filter=lfs\n', 'big.py': PLAIN, 'app.py': 'a = 22\n' });
  // Only a file of the same size makes git compare contents.
  repo.write({ 'vault/keys.py': PLAIN.replace('site', 'base') });

  const report = (await proofmark(repo.dir, ['review', '--format', 'json'], { env: server.env() })).json();
  expect(report).toMatchObject({
    verdict: 'pass',
    notReviewed: ['big.py', 'vault/keys.py'].map((file) => ({ file, reason: 'filtered' })),
  });
  expect(JSON.stringify(server.calls)).toContain('a = 22');
  expect(JSON.stringify(server.calls)).not.toContain('moonbase');
  server.reset();
  await proofmark(repo.dir, ['discover', '.', '--perspectives', 'bug'], { env: server.env() });
  expect(JSON.stringify(server.calls)).toContain('a = 22');
  expect(JSON.stringify(server.calls)).not.toContain('moonbase');
  expect(existsSync(trace)).toBe(false);
});

test("neither a model's tools nor a consultation can read it", async () => {
  const repo = checkout();
  const change = await readWorkTreeChange(await openCheckout(repo.dir), 'HEAD', []);
  const tools = readOnlyTools(change.head, []);
  expect(await tools.read_file.run({ path: 'vault/keys.py' })).not.toContain('moonbase');
  expect(await tools.search.run({ text: 'launch_site' })).not.toContain('moonbase');
  expect(await change.head.text('/vault//keys.py')).toBeUndefined();
  expect((await diffContext(change)).text).toBe('');
  await expect(fileContext(repo.dir, repo.dir, 'vault/keys.py')).rejects.toThrow('under a git filter');
});

test('a filter that is named but not configured hides nothing, as git commits the plain text', async () => {
  const repo = new Repo({ '.gitattributes': '*.py filter=crypt\n' });
  repo.write({ 'keys.py': PLAIN });
  const report = (await proofmark(repo.dir, ['review', '--format', 'json'])).json();
  expect(report.findings).toMatchObject([{ rule: 'security/committed-secret' }]);
});

test('a filtered file that was only touched does not keep a pushed branch from being reviewed', async () => {
  const repo = checkout();
  const main = repo.commit();
  repo.git('switch', '-c', 'feature');
  repo.git('update-ref', 'refs/remotes/origin/feature', repo.commit({ 'app.py': 'a = 2\n' }));
  utimesSync(join(repo.dir, 'vault/keys.py'), 1, 1);
  expect((await chooseRange(await openCheckout(repo.dir), {})).baseSha).toBe(main);
});
