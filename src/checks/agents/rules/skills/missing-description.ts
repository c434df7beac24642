import { isBlank } from '../../fields.ts';
import { type AgentRule, defineRule, ERROR } from '../../rule.ts';
import { skill } from '../../samples.ts';

export const skillMissingDescription = defineRule<AgentRule>({
  id: 'skills/missing-description',
  ...ERROR,
  summary: 'A skill has no description',
  explanation: 'Clients skip it. Claude Code falls back on the first paragraph, so there it is a warning.',
  samples: {
    failing: [{ head: skill({ description: undefined }), line: 1 }],
    passing: [{ head: skill({ description: '\n  Use when the user asks what is new.' }) }],
  },
  *find({ file }) {
    if (!isBlank(file, 'description')) return;
    yield {
      ...file.fieldRange('description'),
      severity: file.client === 'claude' ? 'medium' : 'high',
      identity: file.path,
      description: `The skill has no \`description\`, by which a model chooses it. ${file.client === 'claude' ? 'Other clients than Claude Code' : 'Clients'} skip it.`,
      suggestion: 'Say what it does, and when to use it.',
    };
  },
});
