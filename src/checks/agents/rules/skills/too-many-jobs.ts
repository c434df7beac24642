import { type AgentRule, defineRule, STYLE } from '../../rule.ts';
import { skill } from '../../samples.ts';
import { englishDescription, verbOf } from '../../skill.ts';

const FIVE_JOBS = skill({ description: 'Builds, tests, lints, documents and translates the project when asked.' });

export const tooManyJobs = defineRule<AgentRule>({
  id: 'skills/too-many-jobs',
  ...STYLE,
  summary: 'A skill has too many jobs',
  explanation: 'Its first sentence lists five or more different actions.',
  samples: {
    failing: [{ head: FIVE_JOBS, line: 3 }],
    passing: [{ head: skill() }],
  },
  *find({ file }) {
    const opening = englishDescription(file)?.split(/\.\s/, 1)[0] ?? '';
    const jobs = [...new Set(opening.match(/(?<=^|, |\band |\bor )\w+/g)?.flatMap((word) => verbOf(word) ?? []))];
    if (jobs.length < 5) return;
    yield {
      line: file.fieldRange('description').line,
      identity: file.path,
      description: `The skill sets out to ${jobs.join(', ')}. All of it is loaded for any one of these.`,
      suggestion: 'Split it into skills with one job each.',
    };
  },
});
