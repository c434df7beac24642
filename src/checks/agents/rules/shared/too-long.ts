import { type AgentRule, defineRule, HINT, plural } from '../../rule.ts';
import { linters } from '../../samples.ts';

const LONG_PROMPT = 30_000;

export const tooLong = linters('agent', 'prompt').map(({ linter, sample, bodyLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/too-long`,
    ...HINT,
    summary: 'A prompt is over 30,000 characters',
    explanation: "All of it is read on every use. For Copilot's cloud agent that is also the limit.",
    samples: {
      failing: [{ head: sample({}, 'Be brief. '.repeat(3001)), line: bodyLine }],
      passing: [{ head: sample() }],
    },
    *find({ file: { body, bodyOffset, path, client } }) {
      if (body.length <= LONG_PROMPT) return;
      yield {
        line: bodyOffset + 1,
        identity: path,
        description: `The prompt has ${plural(body.length, 'character')}${client === 'copilot' ? ", over the 30,000 that Copilot's cloud agent takes" : ', all read on every use'}.`,
        suggestion: 'Move reference material to files that are read when needed.',
      };
    },
  }),
);
