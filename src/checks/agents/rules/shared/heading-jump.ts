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
    *find({ file, project }) {
      if (file.kind === 'doc' && !project.hasAgentFiles) return;
      for (const [at, { line, level }] of file.markdown.headings.entries()) {
        const above = file.markdown.headings[at - 1]?.level ?? level;
        if (level <= above + 1) continue;
        yield {
          line,
          description: `A level ${level} heading follows one of level ${above}.`,
          suggestion: `Make it level ${above + 1}.`,
        };
      }
    },
  }),
);
