import { type AgentRule, defineRule, quote, WARNING } from '../../rule.ts';
import { skill } from '../../samples.ts';
import { folderName, hasOwnFolder, isValidName, nameOf } from '../../skill.ts';

export const nameMismatch = defineRule<AgentRule>({
  id: 'skills/name-mismatch',
  ...WARNING,
  summary: 'A name differs from its folder',
  explanation:
    'Strict clients refuse the skill, and the others disagree on what it is called. A skill at the top of a repository or plugin is exempt.',
  samples: { failing: [{ head: skill({ name: 'news' }), line: 2 }], passing: [{ head: skill() }] },
  *find({ file }) {
    const name = nameOf(file);
    if (!isValidName(name) || !hasOwnFolder(file) || name === folderName(file)) return;
    yield {
      ...file.fieldRange('name'),
      description: `The name ${quote(name)} differs from the folder ${quote(folderName(file))}. The specification requires them to be equal, and strict clients refuse the skill.`,
      suggestion: 'Rename one to match the other.',
    };
  },
});
