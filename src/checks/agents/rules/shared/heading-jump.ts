import { type AgentRule, defineRule, STYLE } from '../../rule.ts';
import { linters } from '../../samples.ts';

export const headingJump = linters('prompt', 'docs').map(({ linter, sample, bodyLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/heading-jump`,
    ...STYLE,
    summary: 'A heading skips a level',
    explanation: 'Tools that split a text by its outline then misplace the section.',
    samples: {
      failing: [{ head: sample({}, '# News\n### Fixes'), line: bodyLine + 1 }],
      passing: [{ head: sample({}, '# News\n```sh\n### a comment\n```\n## Fixes') }],
    },
    find: ({
      file: {
        markdown: { headings },
        kind,
      },
      project: { hasAgentFiles },
    }) =>
      headings.flatMap(({ line, level }, at) => {
        const above = headings[at - 1]?.level ?? level;
        if (level <= above + 1 || (kind === 'doc' && !hasAgentFiles)) return [];
        return {
          line,
          description: `A level ${level} heading follows one of level ${above}.`,
          suggestion: `Make it level ${above + 1}.`,
        };
      }),
  }),
);
