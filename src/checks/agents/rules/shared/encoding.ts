import { type AgentRule, defineRule, WARNING } from '../../rule.ts';
import { FRONTMATTER_LINTERS, JSON_LINTERS } from '../../samples.ts';

const SAMPLES = [
  ...FRONTMATTER_LINTERS.map((one) => ({ ...one, text: one.sample()[one.path], fix: '---', passing: one.sample() })),
  ...JSON_LINTERS.map((one) => ({ ...one, text: '{}\n', fix: '{}' })),
];

export const encoding = SAMPLES.map(({ linter, path, text, fix, passing }) =>
  defineRule<AgentRule>({
    id: `${linter}/encoding`,
    ...WARNING,
    fixable: true,
    summary: 'A file starts with a byte-order mark, or is not UTF-8',
    explanation: 'Some clients miss the frontmatter or JSON behind a mark, which the fix removes. None reads UTF-16.',
    samples: { failing: [{ head: { [path]: `\ufeff${text}` }, line: 1, fix }], passing: [{ head: passing }] },
    input: 'file',
    *find({ file }) {
      if (file.kind === 'prompt') return;
      if (file.encoding !== 'utf-8' && file.encoding !== 'latin1') {
        yield {
          line: 1,
          severity: 'high',
          identity: 'wide',
          description: `The file is saved as ${file.encoding.toUpperCase()}. Clients read it as UTF-8, so it does not load.`,
          suggestion: 'Save it as UTF-8 with no byte-order mark.',
        };
      } else if (file.hasBom && (file.format === 'json' || file.frontmatter)) {
        yield {
          line: 1,
          identity: 'mark',
          description:
            'The file starts with a byte-order mark. Some clients then fail to parse it, and skip it without a word.',
          suggestion: 'Save it as UTF-8 with no byte-order mark.',
          fix: { line: 1, endLine: 1, lines: file.text.split('\n', 1), dropBom: true },
        };
      }
    },
  }),
);
