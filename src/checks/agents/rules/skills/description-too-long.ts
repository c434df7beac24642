import { type AgentRule, defineRule, plural, textOf, WARNING } from '../../rule.ts';
import { claudeSkill, skill } from '../../samples.ts';
import { DESCRIPTION_LIMITS } from '../../skill.ts';

export const descriptionTooLong = defineRule<AgentRule>({
  id: 'skills/description-too-long',
  ...WARNING,
  summary: "A description is over its client's limit",
  explanation:
    'The specification allows 1,024 characters. Claude Code cuts `description` and `when_to_use` together at 1,536.',
  samples: {
    failing: [{ head: skill({ description: 'Use when asked for news. '.repeat(48) }), line: 3 }],
    passing: [{ head: claudeSkill({ description: 'Use when asked for news. '.repeat(48) }) }],
  },
  *find({ file }) {
    const isClaude = file.client === 'claude';
    const limit = DESCRIPTION_LIMITS[isClaude ? 'claude' : 'portable'];
    const text = textOf(file.fields.description) + (isClaude ? textOf(file.fields.when_to_use) : '');
    const length = text.length > limit ? [...text].length : 0;
    if (length <= limit) return;
    yield {
      line: file.fieldRange('description').line,
      identity: file.path,
      description: `The description has ${plural(length, 'character')}. ${isClaude ? 'Claude Code cuts it at 1,536' : 'The specification allows 1,024, and strict clients refuse the skill'}.`,
      suggestion: 'Keep what it does and when to use it, and move the rest to the body.',
    };
  },
});
