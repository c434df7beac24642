import { type AgentRule, defineRule, HINT } from '../../rule.ts';
import { linters } from '../../samples.ts';
import { injectionsIn } from '../../shell.ts';

const MAX_INJECTIONS = 3;

export const tooManyInjections = linters('skills', 'prompt').map(({ linter, sample, bodyLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/too-many-injections`,
    ...HINT,
    summary: `Over ${MAX_INJECTIONS} shell injections`,
    explanation: 'Each runs on every use and fills the context, and one failure aborts the whole invocation.',
    samples: {
      failing: [{ head: sample({}, '!`git status`\n!`git log -5`\n!`git diff`\n!`git branch`'), line: bodyLine + 3 }],
      passing: [{ head: sample({}, '!`git status`') }],
    },
    *find({ file }) {
      const injections = injectionsIn(file);
      const first = injections[MAX_INJECTIONS];
      if (!first) return;
      yield {
        line: first.line,
        identity: file.path,
        description: `${injections.length} shell commands run each time this loads, and any one that fails aborts it.`,
        suggestion: 'Gather them in one script, or let the model run those that it needs.',
        benignReason: injections.every(({ isInFence }) => isInFence)
          ? 'the file documents shell injections, in code blocks'
          : undefined,
      };
    },
  }),
);
