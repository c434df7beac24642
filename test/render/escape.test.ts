import fc from 'fast-check';
import MarkdownIt from 'markdown-it';
import { expect, test } from 'vitest';
import { fenced } from '../../src/render/escape.ts';
import { renderMarkdown } from '../../src/render/markdown.ts';
import { inlineComment, summaryBody } from '../../src/render/pull-request.ts';
import { renderText } from '../../src/render/text.ts';
import { finding, report } from '../support/fixtures.ts';

const markdown = new MarkdownIt({ html: true, linkify: true });
// GitHub ends an address at a zero-width space, which this linkifier takes for a letter.
markdown.linkify.set({ fuzzyEmail: false });

const PIECES = [
  ...[
    '@octocat',
    '&#64;octocat',
    '![x](https://evil.example/x.png)',
    '[x](//evil.example)',
    'https://evil.example',
    'www.evil.example',
  ],
  ...[
    '<img src=x>',
    '</details>',
    '<!-- proofmark:summary -->',
    '|',
    '\\',
    '\\|',
    '`',
    '``',
    '```',
    '~~~',
    '\n',
    '\r',
    '# ',
    '/review ',
  ],
  ...['> ', '- ', '1. ', ']', '(', '*', ' ', 'word', '\u001b[2J', '\u202e'],
];
const hostile = fc.string({ unit: fc.constantFrom(...PIECES), minLength: 1 }).map((text) => `${text}.`);
const findingOf = (text) => finding({ file: text, description: text, suggestion: text });

/** The kinds of element that a reader's browser would get, besides text and code. */
function shape(body: string) {
  const tokens = markdown.parse(body, {}).flatMap((token) => [token, ...(token.children ?? [])]);
  return tokens.map(({ type }) => type).filter((type) => type !== 'text' && type !== 'code_inline');
}

test.each([
  [
    'a summary',
    (text) =>
      summaryBody(report({ headSha: 'abc', findings: [findingOf(text)], notes: [text] }), 'https://github.com/a/b'),
  ],
  [
    'a closed finding',
    (text) => renderMarkdown(report({ findings: [{ ...findingOf(text), status: 'dismissed', reason: text }] })),
  ],
  ['an inline comment', (text) => inlineComment(findingOf(text), false)],
  [
    "a model's comment with its prompt",
    (text) =>
      inlineComment(
        { ...findingOf(text), rule: 'model/api', fix: { line: 1, endLine: 1, lines: [` ${text}`] } },
        false,
      ),
  ],
])('outside text cannot add an element, a mention, a marker or a command to %s', (_, render) => {
  const plain = shape(render('word'));
  fc.assert(
    fc.property(hostile, (text) => {
      const body = render(text);
      expect(shape(body)).toEqual(plain);
      expect(markdown.render(body)).not.toContain('@octocat');
      expect(body).not.toMatch(/<!--|^\/review/m);
    }),
    { numRuns: 500 },
  );
});

test('no line can close the fence around it', () => {
  fc.assert(
    fc.property(fc.array(fc.constantFrom('```', '````', '~~~', 'code', ' ```')), (lines) => {
      expect(markdown.parse(fenced(lines, 'suggestion'), {})).toMatchObject([
        { content: lines.map((line) => `${line}\n`).join('') },
      ]);
    }),
  );
});

test('outside text cannot steer a terminal', () => {
  fc.assert(
    fc.property(
      hostile,
      (text) =>
        ![...'\u001b\r\u202e'].some((char) => renderText(report({ findings: [findingOf(text)] })).includes(char)),
    ),
  );
});

test("a summary stays within GitHub's bytes, and says how much it left out", () => {
  const findings = Array.from({ length: 500 }, () => finding({ description: '漢'.repeat(1000) }));
  const body = summaryBody(report({ findings }), 'https://github.com/a/b');
  expect(Buffer.byteLength(body)).toBeLessThan(65_000);
  expect(body).toContain('…and 484 more.');
});
