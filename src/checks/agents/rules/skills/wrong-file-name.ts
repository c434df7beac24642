import { fileName } from '../../../../core/paths.ts';
import { type AgentRule, defineRule, ERROR, quote } from '../../rule.ts';
import { skill } from '../../samples.ts';
import { parentOf } from '../../tree.ts';

export const wrongFileName = defineRule<AgentRule>({
  id: 'skills/wrong-file-name',
  ...ERROR,
  summary: 'A skill is not in a file called `SKILL.md`',
  explanation: 'Clients look for exactly that name, in a folder of its own.',
  samples: {
    failing: [{ head: { 'skills/digest/skill.md': '---\nname: digest\n---\n' }, line: 1 }],
    passing: [{ head: skill() }],
  },
  *find({ file: { path } }) {
    if (fileName(path) === 'SKILL.md') return;
    const isCase = fileName(path).toLowerCase() === 'skill.md';
    yield {
      line: 1,
      identity: path,
      description: `Clients look for \`SKILL.md\`, so ${quote(fileName(path))} is never loaded${isCase ? ' where letter case counts, as on Linux' : ''}.`,
      suggestion: `Move it to ${quote(`${isCase ? parentOf(path) : path.slice(0, -3)}/SKILL.md`)}.`,
    };
  },
});
