import { phrasesIn, reportPhrases } from '../../phrases.ts';
import { type AgentRule, defineRule, HINT, STYLE } from '../../rule.ts';
import { linters } from '../../samples.ts';

export const argumentHint = linters('skills', 'prompt').map(({ linter, sample, bodyLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/argument-hint`,
    ...HINT,
    summary: 'Arguments have no hint, or a long one',
    explanation: 'The hint is all that the menu shows of what to type. One of 30 characters or more is LOW.',
    samples: {
      failing: [{ head: sample({}, 'Sum up the changes since $ARGUMENTS.'), line: bodyLine }],
      passing: [{ head: sample({ 'argument-hint': '"[version]"' }, 'Sum up the changes since $ARGUMENTS.') }],
    },
    *find({ file }) {
      const hint = file.fields['argument-hint'];
      if (file.kind === 'prompt' || file.client === 'other' || (file.frontmatter && !file.frontmatter.value)) return;
      if (hint === undefined) {
        const uses = phrasesIn(file, /\$ARGUMENTS\b/g).map((use) => ({ ...use, isQuoted: false }));
        const effect = 'is used, but no `argument-hint` tells the user what to pass';
        yield* reportPhrases(file, uses, 1, effect, 'Add one, such as `argument-hint: "[file]"`.');
      } else if (typeof hint === 'string' && hint.length >= 30) {
        yield {
          line: file.fieldRange('argument-hint').line,
          ...STYLE,
          description: `The hint has ${hint.length} characters, and a narrow menu may cut it.`,
          suggestion: 'Keep it under 30, and explain the rest in the body.',
        };
      }
    },
  }),
);
