import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { counts, isAtLeast, SEVERITIES } from '../../src/core/finding.ts';
import {
  admit,
  applyDecisions,
  blockReason,
  foldMerged,
  mergePasses,
  mergeWithRules,
} from '../../src/review/model/contract.ts';
import { readSecondLook } from '../../src/review/model/second-look-reply.ts';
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

describe('6: the second look', () => {
  const severity = fc.constantFrom(...SEVERITIES);
  const words = fc.constantFrom('', ' . ', 'checked above');
  const anyReview = fc.array(
    fc.record({
      finding: anyReport,
      standing: fc.constantFrom('new', 'new', 'new', 'earlier', 'earlier, edited', undefined),
      decision: fc.record(
        { refutation: words, severity, severityReason: words, mergeInto: fc.nat(12) },
        { requiredKeys: [] },
      ),
    }),
    { maxLength: 14, size: 'max' },
  );
  const apply = (review, only = (decision) => decision) =>
    applyDecisions(
      review.map(({ finding }, index) => ({ ...finding, description: `${index}` })),
      new Map(review.flatMap(({ standing }, index) => (standing ? [[index, standing]] : []))),
      new Map(review.map(({ decision }, index) => [index, only(decision)])),
      (index) => `cause ${index}`,
    );
  const holds = (check) => fc.assert(fc.property(anyReview, check), { numRuns: 500 });

  test('closes or lowers a finding only with a reason, and only as far as its standing allows', () => {
    holds((review) => {
      for (const [index, after] of apply(review).entries()) {
        const { finding, standing, decision } = review[index];
        const mayRefute = decision.refutation === 'checked above' && standing && standing !== 'earlier';
        expect(after.status === finding.status).toBe(!mayRefute || finding.status !== 'open');
        if (isAtLeast(after.severity, finding.severity)) continue;
        expect([standing, decision.severityReason, after.loweredFrom]).toEqual([
          'new',
          'checked above',
          finding.severity,
        ]);
      }
    });
  });

  test('merges close nothing: each open report is in one open finding, which is as severe and as sure', () => {
    holds((review) => {
      const edited = apply(review);
      const folded = foldMerged(edited);
      for (const [index, one] of edited.entries()) {
        const holders = folded.filter((other) =>
          [other, ...(other.merged ?? [])].some(({ description }) => description === one.description),
        );
        expect(holders).toMatchObject([{ status: one.status }]);
        if (counts(one)) expect(counts(holders[0]) && isAtLeast(holders[0].severity, one.severity)).toBe(true);
        // A posted finding keeps its comment, and one that was not shown is left alone.
        if (review[index].standing !== 'new') expect(holders[0].description).toBe(one.description);
        if (!review[index].standing || one.status !== 'open') expect(holders[0].merged).toBeUndefined();
      }
    });
  });

  test('merges do not change the count that blocks', () => {
    holds((review) => {
      const unmerged = apply(review, ({ mergeInto, ...decision }) => decision);
      expect(blockReason(apply(review), 'high')).toBe(blockReason(unmerged, 'high'));
    });
  });

  test('when the leader of a cause is gone, its other reports stay open as one', () => {
    const review = [0, 1, 2].map(() => ({ finding: report(), standing: 'new', decision: { mergeInto: 0 } }));
    expect(foldMerged(apply(review).slice(1))).toMatchObject([
      { description: '1', status: 'open', merged: [{ description: '2' }] },
    ]);
  });
});

test('7: lowering a finding below fail-on counts as a flag, and lowering it less does not', () => {
  const lowered = Array(10).fill(report({ severity: 'medium', loweredFrom: 'high' }));
  expect(blockReason(lowered, 'high')).toContain('10 of 10 model findings were flagged as false or lowered below high');
  expect([blockReason(lowered, 'medium'), blockReason(lowered, 'critical')]).toEqual([undefined, undefined]);
});

test('3: a quote of removed code stands at the removal, and one of an unchanged line at the change in its function', () => {
  const head = ['def a():', '  first()', '  second()', '', 'def b():', '  third()'];
  const baseLines = head.toSpliced(1, 0, '  guard()');
  const hunks = [{ baseStart: 2, baseCount: 1, headStart: 1, headCount: 0 }];
  const seen = new Map([['app.py', { lines: head, baseLines, hunks, focus: new Set([1, 2]) }]]);
  const admitted = (evidence, line) => admit(said({ evidence, line }), 'security', seen);
  expect(admitted('guard()', 2)).toMatchObject({ line: 2 });
  expect(admitted('second()', 3)).toMatchObject({ line: 2, description: expect.stringContaining('`app.py:3`') });
  expect([admitted('third()', 6), admitted('invented()', 2)]).toEqual([undefined, undefined]);
});

test('7: ten or more findings, over half of them flagged, block', () => {
  fc.assert(
    fc.property(fc.nat(12), fc.nat(12), (flagged, open) => {
      const reports = [...Array(flagged).fill(report({ status: 'false-positive' })), ...Array(open).fill(report())];
      expect(blockReason(reports, 'high') !== undefined).toBe(flagged + open >= 10 && flagged > open);
    }),
    { numRuns: 1000 },
  );
});

test("the second look's reply is read whatever its fields hold, and no fault in it flags or merges", () => {
  const fields = [
    'id',
    'title',
    'severity',
    'severityReason',
    'mergeInto',
    'falsePositive',
    'falsePositiveReason',
    'edits',
  ];
  fc.assert(
    fc.property(fc.dictionary(fc.constantFrom(...fields), fc.jsonValue()), fc.boolean(), (entry, isBare) => {
      const [read] = readSecondLook([isBare ? [entry] : { findings: [entry] }]).findings;
      expect(read.falsePositive).toBe(entry.falsePositive === true);
      expect(read.title?.length ?? 0).toBeLessThanOrEqual(80);
      if (!['string', 'number'].includes(typeof entry.mergeInto)) expect(read.mergeInto).toBeUndefined();
    }),
  );
});
