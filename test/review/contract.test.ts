import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { counts, isAtLeast, SEVERITIES } from '../../src/core/finding.ts';
import { admit, blockReason, mergePasses, mergeWithRules, refutations } from '../../src/review/model/contract.ts';
import { finding } from '../support/fixtures.ts';
import { reported } from '../support/model-server.ts';

const lines = Array.from({ length: 12 }, (_, index) => `  step_${index + 1}(value)`);
const files = new Map([['app.py', { lines, focus: new Set([2, 3, 4, 5, 9]) }]]);
const said = (overrides = {}) => ({ falsePositive: false, falsePositiveReason: '', ...reported(overrides) });
const report = (overrides = {}) => ({
  passes: ['security'],
  status: 'open',
  ...reported(),
  endLine: overrides.line ?? 2,
  ...overrides,
});

const PROBLEMS = ['SQL injection through the id.', 'The value may be null here.', 'A query in a loop: N+1.'];
const anyReport = fc
  .record({
    passes: fc.constantFrom(['security'], ['performance'], ['api']),
    line: fc.integer({ min: 1, max: 9 }),
    severity: fc.constantFrom(...SEVERITIES),
    confidence: fc.constantFrom('high', 'medium', 'low'),
    status: fc.constantFrom('open', 'false-positive'),
    description: fc.constantFrom(...PROBLEMS),
  })
  .map(report);

test('1: a flag counts only with a reason; otherwise the finding stays open and says so', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(' ', '\n', '\u200b', '\u3164', '.') }), (blank) => {
      const flag = (falsePositiveReason) => admit(said({ falsePositive: true, falsePositiveReason }), 'api', files);
      expect(flag(blank)).toMatchObject({ status: 'open', reason: expect.stringContaining('was ignored') });
      expect(flag(`${blank}bounded`)).toMatchObject({
        status: 'false-positive',
        reason: expect.stringContaining('bounded'),
      });
    }),
  );
});

describe('3:', () => {
  test('whatever a model says, an admitted finding stands on a changed line', () => {
    const evidence = fc.option(fc.oneof(fc.string(), fc.constantFrom(...lines)), { nil: undefined });
    fc.assert(
      fc.property(
        fc.record({
          file: fc.constantFrom('app.py', './app.py', 'other.py'),
          line: fc.integer({ min: -2, max: 15 }),
          evidence,
        }),
        (place) => {
          const admitted = admit(said(place), 'api', files);
          expect(!admitted || files.get(admitted.file).focus.has(admitted.line)).toBe(true);
        },
      ),
    );
  });

  test.each([
    ['step_9( value )', 9],
    ['`step_9(value)`', 9],
    ['    9 + step_9(value)', 9],
    ['step_8(value)\nstep_9(value)\nstep_10(value)', 9],
    ['(value)', 2],
    ['step_7(value)', undefined],
    ['invented()', undefined],
  ])('the evidence %j puts a finding from line 2 on line %s', (evidence, line) => {
    expect(admit(said({ evidence }), 'api', files)?.line).toBe(line);
  });
});

describe('4:', () => {
  test('merging loses no problem, no open status and no severity that counts', () => {
    fc.assert(
      fc.property(fc.array(anyReport), (reports) => {
        const merged = mergePasses(reports);
        for (const one of reports) {
          const keeps = (kept) =>
            kept.description === one.description &&
            Math.abs(kept.line - one.line) <= 3 &&
            (one.status !== 'open' || kept.status === 'open') &&
            (one.confidence === 'low' || (kept.confidence !== 'low' && isAtLeast(kept.severity, one.severity)));
          expect(merged.some(keeps)).toBe(true);
        }
        expect(mergePasses([...reports, ...reports])).toHaveLength(merged.length);
      }),
    );
  });

  test('one problem in two wordings merges; different problems, and one fault on two lines, stay apart', () => {
    const other = (description, line) => report({ passes: ['code-quality'], description, line, severity: 'critical' });
    const injection = report({ description: 'SQL injection: the id is not escaped.' });
    expect(mergePasses([injection, other('User input is concatenated into the query.', 2)])).toMatchObject([
      { severity: 'critical' },
    ]);
    expect(
      mergePasses([injection, other('The result may be null.', 2), other('The handle is never closed.', 3)]),
    ).toHaveLength(3);
    expect(mergePasses([injection, { ...injection, line: 3, endLine: 3 }])).toHaveLength(2);
  });

  test("no report can close a rule's finding or make it milder", () => {
    const byRule = finding({ rule: 'security/sql-injection', file: 'app.py', severity: 'medium' });
    fc.assert(
      fc.property(fc.array(anyReport), (reports) => {
        const [after] = mergeWithRules([byRule], reports).byRules;
        expect(counts(after) && isAtLeast(after.severity, 'medium')).toBe(true);
      }),
    );
    expect(mergeWithRules([byRule], [report({ line: 3, description: PROBLEMS[0] })])).toMatchObject({
      byRules: [{ severity: 'high' }],
      byModel: [],
    });
  });
});

test('5: a report of low confidence raises no severity', () => {
  const merged = mergePasses([
    report({ severity: 'medium' }),
    report({ passes: ['api'], severity: 'critical', confidence: 'low' }),
  ]);
  expect(merged).toMatchObject([{ severity: 'medium', confidence: 'high' }]);
});

test('6: only a reasoned refutation flags, and only the report that it means', () => {
  const reports = PROBLEMS.map((description) => report({ description }));
  const answers = [
    said({ description: PROBLEMS[1], falsePositive: true, falsePositiveReason: 'checked above' }),
    said({ description: PROBLEMS[0], falsePositive: true }),
    said({ line: 9, falsePositive: true, falsePositiveReason: 'elsewhere' }),
  ];
  expect([...refutations(reports, answers, files)]).toEqual([[reports[1], 'checked above']]);
});

test('7: ten or more findings, over half of them flagged, block', () => {
  fc.assert(
    fc.property(fc.nat(12), fc.nat(12), (flagged, open) => {
      const reports = [...Array(flagged).fill(report({ status: 'false-positive' })), ...Array(open).fill(report())];
      expect(blockReason(reports) !== undefined).toBe(flagged + open >= 10 && flagged > open);
    }),
    { numRuns: 1000 },
  );
});
