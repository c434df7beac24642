import fc from 'fast-check';
import { expect, test } from 'vitest';
import { logicalLines } from '../../src/checks/code/devops/lines.ts';
import { inspectCode } from '../../src/checks/code/inspect.ts';
import { stillParses } from '../../src/checks/code/parses.ts';
import { scanImports } from '../../src/checks/code/project/imports.ts';
import { FILE_RULES } from '../../src/checks/code/rules/index.ts';
import { splitStatements } from '../../src/checks/code/sql/statements.ts';

const seeded = { seed: 7, numRuns: 200 };

test('SQL splits at its own semicolons only', () => {
  const hiding = fc.constantFrom(
    "'a;b'",
    "'it''s;'",
    "E'\\';'",
    '"a;b"',
    '$$ a; b $$',
    '$f$ $$; $f$',
    '/* a; */',
    '-- a; b\n',
  );
  fc.assert(
    fc.property(fc.array(fc.array(hiding)), (statements) => {
      const sql = statements.map((parts) => `SELECT ${parts.join(' ')};\n`).join('');
      const lines = sql.split('\n').flatMap((line, index) => (line.startsWith('SELECT') ? index + 1 : []));
      expect(splitStatements(sql).map(({ line }) => line)).toEqual(lines);
    }),
    seeded,
  );
});

test('a continued command is one line, wherever it is broken', () => {
  fc.assert(
    fc.property(fc.array(fc.constantFrom(' ', ' \\\n  ', ' \\\n# why\n'), { maxLength: 8 }), (gaps) => {
      const lines = logicalLines({ text: `\nRUN${gaps.map((gap) => `${gap}word`).join('')}\nUSER app\n`, line: 1 });
      expect(lines.map(({ text }) => text.split(/\s+/).length)).toEqual([gaps.length + 1, 2]);
      expect(lines[0].line).toBe(2);
    }),
    seeded,
  );
});

test('imported names are found in any layout', () => {
  const name = fc.stringMatching(/^n[a-z]{1,5}$/);
  fc.assert(
    fc.property(fc.array(name, { minLength: 1 }), fc.constantFrom(', ', ',\n  ', ' as other,\n'), (names, gap) => {
      expect(scanImports('a.ts', `import { ${names.join(gap)} } from './b';\n`)).toMatchObject([
        { specifier: './b', names },
      ]);
      expect(scanImports('a.py', `from .b import (${names.join(gap)})\n`)).toMatchObject([{ specifier: '.b', names }]);
    }),
    seeded,
  );
});

test('no rule throws on a damaged file, or points outside it', async () => {
  const files = FILE_RULES.flatMap(({ samples }) => samples.failing).flatMap(({ head }) => Object.entries(head));
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...files),
      fc.nat(),
      fc.nat(12),
      fc.string({ maxLength: 3 }),
      async ([path, text], at, cut, extra) => {
        const damaged = text.slice(0, at % text.length) + extra + text.slice((at % text.length) + cut);
        for (const { line, endLine } of await inspectCode(damaged, path, FILE_RULES, {
          newTables: new Set(),
          mayBePostgres: true,
        })) {
          expect(1 <= line && line <= endLine && endLine <= damaged.split('\n').length).toBe(true);
        }
      },
    ),
    { ...seeded, numRuns: 1000 },
  );
});

test.each([
  ['a.js', 'const a = <b>{c}</b>;', 'const a = <b>{c};'],
  ['a.ts', 'const a = <T>b satisfies U;', 'if (a) { b();'],
  ['a.py', 'def f():\n    """Doc."""\n    return ""\n', 'def f():\nreturn 1\n'],
  ['a.go', 'package a\nvar b = ``\n', 'package a\nfunc f() { g( }\n'],
  ['a.json', '{"a": "//"}', '{"a": 1,}'],
  ['a.yaml', 'a: !Ref b\n---\nc: 1\n', 'a: [1\nb: 2\n'],
])('stillParses tells a whole %s from a broken one', (path, whole, broken) => {
  expect(stillParses(path, whole)).toBe(true);
  expect(stillParses(path, broken, whole)).toBe(false);
  expect(stillParses(path, broken, broken)).toBe(true);
});

test('stillParses has nothing against a language that it cannot read', () => {
  expect(stillParses('a.rs', 'fn (')).toBe(true);
});
