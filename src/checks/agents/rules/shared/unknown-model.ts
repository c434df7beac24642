import { MODELS } from '../../names.ts';
import { type AgentRule, defineRule, didYouMean, LIKELY, misspellingOf, quote, WARNING } from '../../rule.ts';
import { FRONTMATTER_LINTERS } from '../../samples.ts';

export const unknownModel = FRONTMATTER_LINTERS.map(({ linter, sample, fieldLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/unknown-model`,
    ...WARNING,
    summary: 'A model name that Claude Code does not know',
    explanation: "Aliases and full ids pass. Other clients' model names are not checked.",
    samples: {
      failing: [{ head: sample({ model: 'sonet' }), line: fieldLine }],
      passing: [{ head: sample({ model: 'claude-sonnet-4-5' }) }],
    },
    *find({ file }) {
      const { model } = file.fields;
      if (typeof model !== 'string' || (file.client !== 'claude' && file.client !== 'portable')) return;
      const alias = model.replace(/\[1m\]$/i, '').toLowerCase();
      if (MODELS.includes(alias) || /claude-|anthropic|^arn:|[${]/.test(alias)) return;
      const meant = misspellingOf(alias, MODELS);
      if (!meant && file.client !== 'claude') return;
      yield {
        ...file.fieldRange('model'),
        ...(meant ? WARNING : LIKELY),
        description: `${quote(model)} is no model alias or id that Claude Code knows, so requests fail unless a gateway defines it.`,
        suggestion: didYouMean(alias, MODELS).trim(),
      };
    },
  }),
);
