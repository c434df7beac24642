import { setsOf } from '../../cross-file.ts';
import { type AgentRule, defineRule, HINT, plural } from '../../rule.ts';
import { claudeSkill } from '../../samples.ts';

const LONG_SKILLS = Array.from({ length: 16 }, (_, at) =>
  claudeSkill({ description: `Use when asked for ${`news${at} `.repeat(160)}` }, undefined, `digest${at}`),
);

export const descriptionBudget = defineRule<AgentRule>({
  id: 'skills/description-budget',
  ...HINT,
  summary: 'The descriptions of a set of skills are over the budget',
  explanation:
    'Clients list them all in every conversation, and drop what does not fit. The budget is `lint.description-budget`, 15,000 characters by default.',
  samples: {
    failing: [{ head: Object.assign({}, ...LONG_SKILLS), file: '.claude/skills/digest10/SKILL.md', line: 3 }],
    passing: [{ head: claudeSkill() }],
  },
  input: 'project',
  spansFiles: true,
  *find({ files, project: { config } }) {
    const budget = config.lint['description-budget'];
    for (const skills of setsOf(files, 'skill')) {
      const total = skills.reduce((sum, { trigger }) => sum + trigger.length, 0);
      if (total <= budget) continue;
      const longest = skills.reduce((a, b) => (b.trigger.length > a.trigger.length ? b : a));
      yield {
        file: longest.path,
        line: longest.descriptionLine,
        identity: longest.home,
        description: `The descriptions of ${plural(skills.length, 'skill')} here take ${plural(total, 'character')}, over the budget of ${budget.toLocaleString('en-US')}. This is the longest.`,
        suggestion: 'Shorten them, or set `disable-model-invocation` on skills that are only run by hand.',
      };
    }
  },
});
