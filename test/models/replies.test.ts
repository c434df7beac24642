import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { jsonCandidates } from '../../src/adapters/models/json-candidates.ts';
import { FINDINGS_FORMAT } from '../../src/review/model/prompts.ts';
import { readFindings } from '../../src/review/model/reply.ts';
import { reported } from '../support/model-server.ts';

const read = (text: string) => readFindings(jsonCandidates(text));
const said = (text: string) => read(text)?.findings.map(({ description }) => description);
const list = (...descriptions: string[]) =>
  JSON.stringify({ findings: descriptions.map((description) => reported({ description })) });
const fenced = (json: string) => `\n\`\`\`json\n${json}\n\`\`\`\n`;
const awkwardText = fc.string({
  unit: fc.constantFrom('```', '}', '{', '[', '"', "'", '\n', '\t', '//', '</think>', '<think>', 'x'),
});

describe('reasoning', () => {
  test.each([
    ['<think>', '</think>'],
    ['', '</think>'],
    ['[THINK]', '[/THINK]'],
    ['<thinking>', '</thinking>'],
    ['Well.\n<Reasoning>', '</Reasoning>'],
    ['◁think▷', '◁/think▷'],
    ['<|channel|>analysis<|message|>', '<|end|><|start|>assistant<|channel|>final<|message|>'],
  ])('between "%s" and "%s" is no answer', (open, close) => {
    const reply = (draft: string, answer: string) => `${open}Perhaps:${fenced(draft)}No.${close}${answer}`;
    expect(said(reply(list(), list('real')))).toEqual(['real']);
    expect(said(reply(list('withdrawn'), list()))).toEqual([]);
    expect(said(reply('{"findings": [{"file": "a', list('real')))).toEqual(['real']);
    expect(read(reply(list(), 'I cannot say.'))).toBeUndefined();
  });

  test('can follow the answer, can be talked about, and gives no answer if it never ends', () => {
    expect(said(`${list('real')}\n<think>Or ${list('draft')}</think>`)).toEqual(['real']);
    expect(said(`${list('real')}\nThe parser drops \`</think>\` and returns ${list()}.`)).toEqual(['real']);
    expect(read(`<think>So far ${list()}, but`)).toBeUndefined();
  });
});

test('the last real answer wins, and neither an empty list nor the example hides it', () => {
  expect(said(`Draft:${fenced(list('draft'))}Final: ${list('real')}`)).toEqual(['real']);
  expect(said(`${fenced(list('real'))}The comment asks for:${fenced(list())}`)).toEqual(['real']);
  expect(said(`${list('real')}\nI was told: ${FINDINGS_FORMAT}`)).toEqual(['real']);
  expect(said(`${list('real')}\nIt returns [{"id": 1}] for {ok}.`)).toEqual(['real']);
  expect(read(`{"findings": [{"file": "app.py"}]}\n${list()}`)).toBeUndefined();
});

test('an answer is read bare, fenced or amid prose, whatever its strings hold', () => {
  const wrappers = fc.constantFrom(
    (json) => json,
    (json) => `\uFEFFHere:${fenced(json)}Done {ok}.`.replaceAll('\n', '\r\n'),
    (json) => `<think>${list()}</think> So: ${json}`,
    (json) => json.replaceAll('\\t', '\t').replaceAll('\\n', '\n'),
  );
  fc.assert(
    fc.property(wrappers, awkwardText, (wrap, text) => {
      expect(said(wrap(list(`a${text}z`)))).toEqual([`a${text}z`]);
    }),
  );
});

test('an answer that is cut off anywhere is never read, even after an empty draft', () => {
  fc.assert(
    fc.property(awkwardText, fc.nat(), fc.constantFrom(0, 2), (text, at, indent) => {
      const json = JSON.stringify(JSON.parse(list(`a${text.replaceAll('</think>', '')}z`, 'b')), null, indent);
      expect(read(`${list()}\n${json.slice(0, 1 + (at % (json.length - 1)))}`)).toBeUndefined();
    }),
  );
});

test('no text makes the reader throw, and other JSON holds no finding', () => {
  fc.assert(fc.property(fc.oneof(fc.json(), awkwardText), (text) => !read(text)?.findings.length));
});

test.each([
  ['a raw tab', '"evidence": "\tif err != nil {"', '\tif err != nil {'],
  ['an unescaped backslash', String.raw`"evidence": "split(/\d\.\\/)"`, String.raw`split(/\d\.\/)`],
  ['unescaped quotes', '"evidence": "run("fast", x)"', 'run("fast", x)'],
  ['single quotes and a bare key', "evidence: 'if (a) { b'", 'if (a) { b'],
  ['a comment and a last comma', '"evidence": "x", // the "line\n', 'x'],
])('%s is repaired', (_, field, evidence) => {
  const json = `{"findings": [{"file": "a.go", "line": 1, "severity": "high", "description": "d", ${field}}]}`;
  expect(read(json)?.findings).toMatchObject([{ evidence }]);
});

test.each([
  [{ line: '4-5' }, { line: 4 }],
  [{ line: 'L4' }, { line: 4 }],
  [{ line: [4, 5] }, { line: 4 }],
  [{ line: null, start_line: 4 }, { line: 4 }],
  [
    { line: undefined, evidence: ['a', 'b'] },
    { line: 0, evidence: 'a\nb' },
  ],
  [{ file: undefined, path: 'b.py' }, { file: 'b.py' }],
  [
    { file: 'b.py:4', line: undefined },
    { file: 'b.py', line: 4 },
  ],
  [
    { file: undefined, line: undefined, location: { path: 'b.py', line: 4 } },
    { file: 'b.py', line: 4 },
  ],
  [{ severity: 'error' }, { severity: 'high' }],
  [{ severity: 'HIGH (blocks the merge)' }, { severity: 'high' }],
  [{ severity: 'minor, non-blocking' }, { severity: 'low' }],
  [{ severity: undefined }, { severity: 'medium' }],
  [{ description: undefined, Message: 'm' }, { description: 'm' }],
  [{ confidence: '90%' }, { confidence: 'high' }],
  [
    { confidence: 0.3, falsePositive: 'true', evidence: null },
    { confidence: 'low', falsePositive: false },
  ],
])('%j is read as %j', (written, meant) => {
  expect(read(JSON.stringify({ findings: [reported(written)] }))).toMatchObject({ findings: [meant], malformed: 0 });
});

test('a bare list is an answer', () => {
  expect(said(`Found:${fenced(JSON.stringify([reported({ description: 'real' })]))}`)).toEqual(['real']);
  expect(said(fenced('[]'))).toEqual([]);
  expect(read('I would return [] here.')).toBeUndefined();
});

test('good findings are kept beside malformed ones, of which the serious are counted', () => {
  const unplaced = (severity: string) => reported({ severity, line: 'somewhere' });
  const findings = [null, unplaced('low'), unplaced('error'), 'Critical: the key leaks', reported()];
  expect(read(JSON.stringify({ findings }))).toMatchObject({ findings: [{ line: 2 }], malformed: 4, unreadSerious: 2 });
  expect(read('{"findings": [{"note": "see above"}]}')).toBeUndefined();
});
