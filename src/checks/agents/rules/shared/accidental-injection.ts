import { type AgentRule, defineRule, quote, WARNING } from '../../rule.ts';
import { linters } from '../../samples.ts';
import { injectionsIn } from '../../shell.ts';

export const accidentalInjection = linters('skills', 'prompt').map(({ linter, sample, bodyLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/accidental-injection`,
    ...WARNING,
    summary: 'Prose is run as a shell command',
    explanation:
      'A `!` after a space and before a backtick starts a command, also at the end of a code span. After any other character it is literal.',
    samples: {
      failing: [{ head: sample({}, 'Lines that start with `git !` are aliases; see `config`.'), line: bodyLine }],
      passing: [{ head: sample({}, 'Call `save!` and then `reload`.') }],
    },
    find: ({ file }) =>
      injectionsIn(file)
        .filter(({ isAccidental }) => isAccidental)
        .map(({ line, command }) => ({
          line,
          description: `The \`!\` that ends a code span starts a shell injection. Claude Code tries to run ${quote(command)}, and the file fails to load.`,
          suggestion: 'Remove the space before the `!`, or move the mark out of the code span.',
        })),
  }),
);
