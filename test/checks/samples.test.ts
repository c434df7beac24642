import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { referenceFiles } from '../../scripts/reference.ts';
import { applyFix, byLocation } from '../../src/core/finding.ts';
import { packagePath } from '../../src/core/package.ts';
import { ALL_CHECKS } from '../../src/review/config/check.ts';
import { CATALOG } from '../../src/review/config/schema.ts';
import { runCheck } from '../support/checks.ts';
import { sampleSettings } from '../support/pe.ts';

for (const check of ALL_CHECKS) {
  describe.each(check.rules)('$id', (rule) => {
    const found = async (sample) =>
      (await runCheck(check, sample, sampleSettings(sample))).diagnostics
        .filter((diagnostic) => diagnostic.rule === rule.id)
        .sort(byLocation);

    test('has a file that is named for its id', () => {
      // A rule that several agent-file linters share has one file for all of them.
      const names = check.id === 'agents' ? [rule.id, rule.id.replace(/^[^/]+/, 'shared')] : [rule.id];
      const folder = check.id === 'config' ? 'src/review' : 'src/checks';
      const files = names.map((name) => packagePath(`${folder}/${check.id}/rules/${name}.ts`));
      expect(files.filter((file) => existsSync(file))).not.toHaveLength(0);
    });

    test('has a failing and a passing sample', () => {
      expect(rule.samples.failing).not.toHaveLength(0);
      expect(rule.samples.passing).not.toHaveLength(0);
    });

    test.each(rule.samples.failing)('reports failing sample %# on its line, and its fix mends it', async (sample) => {
      const diagnostics = await found(sample);
      expect(diagnostics.map(({ line }) => line)).toEqual([sample.line].flat());
      expect(diagnostics[0].file).toBe(sample.file ?? Object.keys(sample.head).at(-1));
      expect(diagnostics[0].fix?.lines.join('\n')).toBe(sample.fix);
      for (const { file, fix } of diagnostics.filter((diagnostic) => diagnostic.fix)) {
        expect(rule.fixable).toBe(true);
        const head = { ...sample.head, [file]: applyFix(sample.head[file], fix) };
        expect((await found({ ...sample, head })).length).toBeLessThan(diagnostics.length);
      }
    });

    test.each(rule.samples.passing)('stays quiet on passing sample %#', async (sample) => {
      expect(await found(sample)).toEqual([]);
    });
  });
}

test('no two rules share an id', () => {
  expect(new Set(CATALOG.rules).size).toBe(CATALOG.rules.length);
});

test.each(Object.entries(referenceFiles()))('%s is what `npm run docs` writes', (path, content) => {
  expect(readFileSync(packagePath(path), 'utf8')).toBe(content);
});
