import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { referenceFiles } from '../../scripts/reference.ts';
import { CATALOG, CHECKS } from '../../src/checks/registry.ts';
import { applyFix } from '../../src/core/finding.ts';
import { packagePath } from '../../src/core/package.ts';
import { runCheck } from '../support/checks.ts';
import { sampleSettings } from '../support/pe.ts';

for (const check of CHECKS) {
  describe.each(check.rules)('$id', (rule) => {
    const found = async (sample) =>
      (await runCheck(check, sample, sampleSettings(sample))).observations.filter(
        (observation) => observation.rule === rule.id,
      );

    test('has a failing and a passing sample', () => {
      expect(rule.samples.failing).not.toHaveLength(0);
      expect(rule.samples.passing).not.toHaveLength(0);
    });

    test.each(rule.samples.failing)('reports failing sample %#, and a fix mends it', async (sample) => {
      const observations = await found(sample);
      expect(observations).not.toHaveLength(0);
      for (const { file, fix } of observations.filter((observation) => observation.fix)) {
        expect(rule.fixable).toBe(true);
        const head = { ...sample.head, [file]: applyFix(sample.head[file], fix) };
        expect((await found({ ...sample, head })).length).toBeLessThan(observations.length);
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
