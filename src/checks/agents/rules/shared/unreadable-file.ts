import { MAX_DEPTH } from '../../data.ts';
import { type AgentRule, defineRule, ERROR } from '../../rule.ts';
import { JSON_LINTERS, MARKDOWN_LINTERS } from '../../samples.ts';

const SAMPLES = [
  ...MARKDOWN_LINTERS.map(({ linter, sample }) => ({
    linter,
    failing: sample({}, `${'>'.repeat(70)} deep`),
    passing: sample({}, '> > quoted'),
  })),
  ...JSON_LINTERS.map(({ linter, path, passing }) => ({ linter, failing: { [path]: '['.repeat(70) }, passing })),
];

export const unreadableFile = SAMPLES.map(({ linter, failing, passing }) =>
  defineRule<AgentRule>({
    id: `${linter}/unreadable-file`,
    ...ERROR,
    summary: 'A file is past a limit, or cannot be read',
    explanation: `Over 1 MB, frontmatter over 32 KB, nesting over ${MAX_DEPTH} levels, a YAML alias bomb, binary content or a broken symlink. It is the file's only finding.`,
    samples: { failing: [{ head: failing, line: 1 }], passing: [{ head: passing }] },
    // Such a file reaches no rule, so `lintFile` reports it.
    find: () => [],
  }),
);
