// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the strings are source code
import { expect, test } from 'vitest';
import { codeCheck } from '../../src/checks/code/index.ts';
import { runCheck } from '../support/checks.ts';

async function severities(rule: string, head: Record<string, string>, base = {}) {
  const { diagnostics } = await runCheck(codeCheck, { base, head });
  return diagnostics.filter((found) => found.rule.endsWith(`/${rule}`)).map(({ severity }) => severity);
}

const DROPPED = 'try { await saveOrder(order); } catch {}';
const LOG = "function log(tag) { require('child_process').exec(`git log ${tag}`); }";
const PER_ROW = 'for user in User.objects.all():\n    Post.objects.filter(user=user)';
const dropped = (name: string) => `async function ${name}() { await api(); }\nasync function erase() { ${name}(); }`;

test.each([
  ['swallowed-error', 'a.js', `for (const order of orders) { ${DROPPED} }`, ['medium']],
  ['swallowed-error', 'a.js', `try { run(); } finally { ${DROPPED} }`, ['low']],
  ['swallowed-error', 'a.js', `try { run(); } finally { onExit(async () => { ${DROPPED} }); }`, ['medium']],
  ['swallowed-error', 'a.py', 'while True:\n  try:\n    save(a)\n    break\n  except Exception:\n    pass', ['low']],
  ['swallowed-error', 'a.js', 'function f() { try { work(); } catch {} }', ['medium']],
  ['swallowed-error', 'a.js', 'function f() { try { work(); } catch {} more(); }', ['low']],
  ['swallowed-error', 'a.py', 'try:\n  work()\nexcept:\n  pass\nmore()', ['medium']],
  ['swallowed-error', 'a.go', 'package a\nfunc f() {\n err := db.Save(x)\n if err != nil {\n }\n}', ['medium']],
  ['command-injection', 'a.js', LOG, ['medium']],
  ['command-injection', 'a.js', `${LOG}\nlog(process.argv[2]);`, ['low']],
  ['query-in-loop', 'app/feed.py', PER_ROW, ['medium']],
  ['query-in-loop', 'app/backfill_feed.py', PER_ROW, []],
  ['missing-await', 'a.js', dropped('saveList'), ['medium']],
  ['missing-await', 'a.js', dropped('refreshList'), []],
  ['syntax-error', 'a.go', 'package a\nvar a = new(T)\nfunc f() {', ['medium']],
  ['syntax-error', 'a.go', 'package a\nvar a, b = new(1), new(f(x))\nfunc (s S) M[T any]() {}', []],
  ['syntax-error', 'a.py', 'lazy import json\ndef f[T = int](x: T): ...', []],
  ['piped-download', 'Dockerfile', 'RUN curl https://example.com/i | sh', ['medium']],
  ['piped-download', 'install.sh', 'curl https://example.com/i | sh', ['low']],
  ['piped-download', 'install.sh', 'curl http://example.com/i | sh', ['high']],
])('%s in %s: %s', async (rule, path, text, expected) => {
  expect(await severities(rule, { [path]: `${text}\n` })).toEqual(expected);
});

test.each([
  ['001_a.py', 'def upgrade():\n    op.add(FORWARD)\ndef downgrade():\n    op.drop(BACK)\n'],
  ['001_a.py', 'class Migration:\n    operations = [migrations.AddField(FORWARD), migrations.RunPython(BACK)]\n'],
  ['001_a.go', 'package m\nfunc upA() { BACK(); tx.ExecContext(ctx, `ALTER TABLE a ADD FORWARD int`) }\n'],
  [
    '001_a.js',
    'exports.up = (knex) => knex.schema.alterTable(FORWARD);\nexports.down = (knex) => knex.schema.alterTable(BACK);\n',
  ],
])('an edit to %s earns a comment only in the steps that build the schema', async (name, text) => {
  const path = `migrations/${name}`;
  const edit = (word: string) =>
    severities('edited-migration', { [path]: text.replace(word, 'NEW') }, { [path]: text });
  expect([await edit('FORWARD'), await edit('BACK')]).toEqual([['medium'], ['low']]);
});

test.each([
  [3, 'medium'],
  [4, 'low'],
])('a cycle of %i files is %s', async (length, severity) => {
  const file = (n: number) => [`m${n}.js`, `import { v } from './m${(n + 1) % length}.js';\nexport const w = v;\n`];
  const head = Object.fromEntries(Array.from({ length }, (_, n) => file(n)));
  expect(await severities('import-cycle', head, { ...head, 'm0.js': 'export const w = 1;\n' })).toEqual([severity]);
});
