import { expect, test } from 'vitest';
import { RULES } from '../../src/checks/registry.ts';
import { toSarif } from '../../src/render/sarif.ts';
import { identify } from '../../src/review/identify.ts';
import { changeOf } from '../support/checks.ts';

async function runOf(...overrides) {
  const { head } = await changeOf({ head: { 'a.js': '\ufeff  run("😀",\r\n    x);  \r\n' } });
  const usual = {
    rule: 'security/command-injection',
    file: 'a.js',
    line: 1,
    endLine: 1,
    severity: 'high',
    confidence: 'high',
  };
  const findings = await identify(
    overrides.map((own) => ({ ...usual, description: 'Bad.', suggestion: 'Mend it.', ...own })),
    head,
  );
  return toSarif({ verdict: 'fail', findings, checks: [], notReviewed: [], notes: [] }, RULES).runs[0];
}

test('only findings that count are results', async () => {
  const closed = ['suppressed', 'dismissed', 'false-positive', 'fixed'].map((status) => ({ status }));
  const run = await runOf(...closed, { confidence: 'low' }, { rule: 'model/api' });
  expect(run.results.map(({ ruleId }) => ruleId)).toEqual(['model/api']);
  expect(run.tool.driver.rules.map(({ id }) => id)).toEqual(['model/api']);
});

test('every rule has help, whether it is built in, a model pass or custom', async () => {
  const { rules } = (await runOf({}, { rule: 'model/api' }, { rule: 'custom/no-run' })).tool.driver;
  const text = { text: expect.stringMatching(/\w+ \w+/) };
  expect(rules).toMatchObject(Array(3).fill({ help: text, shortDescription: text, fullDescription: text }));
});

test('columns span the code on the lines, in UTF-16 units', async () => {
  const { results } = await runOf({}, { endLine: 2 });
  expect(results.map(({ locations }) => locations[0].physicalLocation.region)).toEqual([
    { startLine: 1, startColumn: 3, endLine: 1, endColumn: 12 },
    { startLine: 1, startColumn: 3, endLine: 2, endColumn: 8 },
  ]);
});
