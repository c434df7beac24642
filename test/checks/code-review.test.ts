import { describe, expect, test } from 'vitest';
import { proofmark } from '../support/cli.ts';
import { type Files, Repo } from '../support/repo.ts';

async function review(base: Files, head: Files) {
  const repo = new Repo(base);
  repo.commit(head);
  return proofmark(repo.dir, ['review', '--commit', 'HEAD', '--format', 'json']);
}

const places = (report) => report.findings.map(({ rule, file, line }) => `${rule} ${file}:${line}`);

describe("a repository's own rules", () => {
  const config = (rule: string, rest = '') => ({
    '.github/proofmark.yml': `custom-rules:\n  - id: no-console\n    language: javascript\n    rule: ${rule}\n    message: Logs $$$VALUES to the console.\n    fix: log.info($$$VALUES)\n    ignores: [scripts]\n${rest}`,
  });
  const CONSOLE = '{ pattern: console.log($$$VALUES) }';

  test('report what is new, with captures, a fix and the severity set under `rules`', async () => {
    const result = await review(
      { ...config(CONSOLE, 'rules:\n  custom/no-console: high\n'), 'a.ts': "console.log('old');\n" },
      { 'a.ts': "console.log('old');\nconsole.log(a, b);\n", 'scripts/b.js': 'console.log(1);\n' },
    );
    expect(result.code).toBe(1);
    expect(result.json().findings).toMatchObject([
      {
        rule: 'custom/no-console',
        line: 2,
        severity: 'high',
        description: 'Logs a, b to the console.',
        fix: { lines: ['log.info(a, b);'] },
      },
    ]);
  });

  test('an invalid one is named, makes the review incomplete, and loses no other finding', async () => {
    const report = (await review(config('{ kind: no_such_kind }'), { 'a.js': 'debugger;\n' })).json();
    expect(report.verdict).toBe('incomplete');
    expect(report.checks.find(({ id }) => id === 'code').reason).toMatch(
      /`custom\/no-console` is invalid.*no_such_kind/,
    );
    expect(places(report)).toEqual(['code-quality/leftover-debugger a.js:1']);
  });

  test('a misspelt id under `rules` is refused', async () => {
    const result = await review(config(CONSOLE, 'rules:\n  custom/no-consol: off\n'), { 'a.js': 'a();\n' });
    expect(result.code).toBe(2);
    expect(result.stdout + result.stderr).toContain('Did you mean `custom/no-console`?');
  });
});

test('names the files that had only the text checks', async () => {
  const { notes } = (
    await review({}, { 'main.rs': 'fn main() {}\n', 'app.js': `${'a();'.repeat(5000)}debugger;\n`, 'b.py': 'b()\n' })
  ).json();
  expect(notes).toEqual([
    '1 file in another language had only the text checks: `main.rs`.',
    '1 file of minified code had only the text checks: `app.js`.',
  ]);
});

test('a rename breaks the import that was not updated, also through an alias', async () => {
  const prices = 'export const tax = 0.2;\n';
  const result = await review(
    {
      'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"], } } } // app',
      'src/prices.ts': prices,
      'src/cart.ts': "\nimport { tax } from '@/prices';\n",
      'src/guide.ts': "export const example = `\nimport { tax } from './prices';\n`;\n",
    },
    { 'src/prices.ts': null, 'src/rates.ts': prices },
  );
  expect(places(result.json())).toEqual(['api/removed-export src/cart.ts:2']);
  expect(result.json().findings[0].description).not.toContain('other file');
});

test('a table that another migration of the same change creates can be indexed', async () => {
  const result = await review(
    {},
    {
      'migrations/1_orders.sql': 'CREATE TABLE orders (id int);\n',
      'migrations/2_index.sql': 'CREATE INDEX a ON orders (id);\nCREATE INDEX b ON users (id);\n',
    },
  );
  expect(places(result.json())).toEqual(['database/locking-migration migrations/2_index.sql:2']);
});
