import { longestPlainFence } from '../../parse/markdown.ts';
import { ADVICE, type AgentRule, defineRule } from '../../rule.ts';
import { MARKDOWN_LINTERS } from '../../samples.ts';

export const unclosedFence = MARKDOWN_LINTERS.map(({ linter, sample, bodyLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/unclosed-fence`,
    ...ADVICE,
    summary: 'A code block is never closed',
    explanation:
      'The rest of the file reads as code. The usual cause is a block inside another with a fence of the same length.',
    samples: {
      failing: [{ head: sample({}, '```sh\nnpm test\n\n## Next'), line: bodyLine }],
      passing: [{ head: sample({}, '````md\n```sh\nnpm test\n```\n````') }],
    },
    find: ({ file: { markdown, lines, bodyOffset, kind, path }, project: { hasAgentFiles } }) =>
      (Number.isFinite(longestPlainFence(lines, bodyOffset)) ? [] : markdown.fences)
        .filter(({ isClosed }) => !isClosed && (kind !== 'doc' || hasAgentFiles))
        .map(({ line }) => ({
          line,
          identity: path,
          description: 'This fence opens a code block that runs to the end of the file.',
          suggestion: 'Close it. If one block holds another, give the outer one a longer fence.',
        })),
  }),
);
