import { expect, test } from 'vitest';
import { inlineComment, offersSummary } from '../../src/render/pull-request.ts';
import { finding } from '../support/fixtures.ts';

const PROMPT = '<summary>Prompt for a coding agent</summary>';
const fix = { line: 30, endLine: 31, lines: ['  start = 0'] };
const byModel = (overrides = {}) => finding({ rule: 'model/api', file: 'a.py', line: 2, ...overrides });

test("a model's open finding has a suggestion or a prompt, and a rule's has no prompt", () => {
  const kinds = (body: string) => [body.includes('```suggestion'), body.includes(PROMPT)];
  expect(kinds(inlineComment(byModel({ fix }), true))).toEqual([true, false]);
  expect(kinds(inlineComment(byModel({ fix }), false))).toEqual([false, true]);
  expect(kinds(inlineComment(byModel({ fix: { ...fix, lines: ['<!-- proofmark:x -->'] } }), true))).toEqual([
    false,
    true,
  ]);
  expect(kinds(inlineComment(byModel({ status: 'fixed' }), false))).toEqual([false, false]);
  expect(kinds(inlineComment(finding(), false))).toEqual([false, false]);
});

test('the prompt has every place and a fix from outside the diff, and hides no words', () => {
  const merged = [{ file: 'b.py', line: 9, rule: 'model/api', description: '' }];
  const body = inlineComment(
    byModel({ merged, fix, description: 'It is\u{e0041} wrong.', suggestion: 'Mend it.' }),
    false,
  );
  expect(body).toContain(
    'At: a.py:2\nAlso at: b.py:9\nFault: It is wrong.\nSuggested: Mend it.\nOne fix is to replace lines 30 to 31 of the first file with:\n  start = 0\n```',
  );
});

test.each(['&', '漢', '`', '@a'])("a comment full of %s stays within GitHub's bytes", (unit) => {
  const text = unit.repeat(70_000);
  const merged = Array.from({ length: 50 }, (_, line) => ({ file: text.slice(0, 4000), line }));
  const long = { ...fix, lines: [text.slice(0, 10_000)] };
  const huge = byModel({ description: text, suggestion: text, reason: text, merged, fix: long });
  const offers = Array.from({ length: 9 }, () => ({ finding: huge, fixes: [{ ...long, file: 'a.py' }] }));
  for (const body of [inlineComment(huge, true), inlineComment(huge, false), offersSummary(9, offers)])
    expect(Buffer.byteLength(body)).toBeLessThan(65_000);
});

test('a fix in several files is spelt out whole or not at all', () => {
  const summary = (text: string) =>
    offersSummary(1, [
      {
        finding: byModel(),
        fixes: [
          { ...fix, file: 'a.py' },
          { ...fix, file: 'b.py', isNew: true, lines: [text] },
        ],
      },
    ]);
  expect(summary('b = 1')).toMatch(/replace lines 30 to 31 of `a\.py`[\s\S]*Also create `b\.py` with:\n\n```\nb = 1/);
  expect(summary('b'.repeat(20_000))).toBe('1 fix cannot be shown here.');
});
