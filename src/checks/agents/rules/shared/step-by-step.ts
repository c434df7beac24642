import { phrasesIn, reportPhrases } from '../../phrases.ts';
import { type AgentRule, defineRule, HINT } from '../../rule.ts';
import { FRONTMATTER_LINTERS } from '../../samples.ts';

const STEP_BY_STEP = /\b(?:think|reason)(?: [a-z]+){0,3} step[ -]by[ -]step\b/gi;

export const stepByStep = FRONTMATTER_LINTERS.map(({ linter, sample, bodyLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/step-by-step`,
    ...HINT,
    summary: 'A needless "think step by step"',
    explanation: 'Current models reason without being told to. Steps that the work really has are not meant.',
    samples: {
      failing: [{ head: sample({}, 'Think step by step, then list what is new.'), line: bodyLine }],
      passing: [{ head: sample({}, 'Write a step-by-step guide to what is new.') }],
    },
    find({ file }) {
      const effect = 'adds nothing for a model that already reasons';
      return reportPhrases(file, phrasesIn(file, STEP_BY_STEP), 1, effect, 'Remove it, or name the steps.');
    },
  }),
);
