import { hasFieldLike } from '../../fields.ts';
import { type AgentRule, defineRule, HINT, quote } from '../../rule.ts';
import { skill } from '../../samples.ts';
import { englishDescription, isVague } from '../../skill.ts';

export const vagueDescription = defineRule<AgentRule>({
  id: 'skills/vague-description',
  ...HINT,
  summary: 'A description names nothing specific',
  explanation: 'Once words such as "helps", "various" and "tasks" are set aside, fewer than two are left.',
  samples: {
    failing: [{ head: skill({ description: 'Helps with various tasks.' }), line: 3 }],
    passing: [{ head: skill() }],
  },
  *find({ file }) {
    const description = englishDescription(file);
    if (!description || !isVague(description) || hasFieldLike(file, 'when_to_use')) return;
    yield {
      ...file.fieldRange('description'),
      description: `${quote(description)} is too vague for a model to tell when the skill fits.`,
      suggestion: 'Name the task, its inputs, and the words that a user would say.',
    };
  },
});
