import { unknownFields } from '../../fields.ts';
import { DESCRIPTIVE_FIELDS } from '../../names.ts';
import { ADVICE, type AgentRule, defineRule, HINT, LIKELY, quoteAll } from '../../rule.ts';
import { FRONTMATTER_LINTERS } from '../../samples.ts';

/** This is separate from `unknown-field`, so that a learned suppression of custom fields hides no misspelling. */
export const customField = FRONTMATTER_LINTERS.map(({ linter, sample, fieldLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/custom-field`,
    ...LIKELY,
    summary: 'A frontmatter field that no client reads',
    explanation:
      'A warning in a skill, and advice elsewhere or for a descriptive field such as `version`. One that three files share is learned as a convention.',
    samples: {
      failing: [{ head: sample({ audience: 'editors' }), line: fieldLine }],
      passing: [{ head: sample({ model: 'opus' }) }],
    },
    *find({ file }) {
      const custom = unknownFields(file).flatMap(({ key, meant }) => (meant ? [] : key));
      // Only the specification for skills forbids custom fields.
      const isSkill = file.kind === 'skill';
      const descriptive = isSkill ? custom.filter((key) => DESCRIPTIVE_FIELDS.has(key)) : [];
      const others = custom.filter((key) => !DESCRIPTIVE_FIELDS.has(key)).map((key) => [key]);
      for (const keys of [descriptive, ...others]) {
        if (!keys[0]) continue;
        yield {
          line: file.fieldRange(keys[0]).line,
          ...(keys === descriptive ? ADVICE : isSkill ? LIKELY : HINT),
          identity: keys.join(),
          description: `No client that we know reads ${quoteAll(keys)} here${isSkill ? ', and strict validators and uploads reject the skill' : ''}.`,
          suggestion: isSkill ? 'Move it under `metadata`.' : 'Remove it, unless a tool of your own reads it.',
        };
      }
    },
  }),
);
