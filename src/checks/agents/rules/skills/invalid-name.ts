import { type AgentRule, defineRule, quote, WARNING } from '../../rule.ts';
import { skill } from '../../samples.ts';
import { isValidName, MAX_NAME, nameEntry, nameOf } from '../../skill.ts';

export const skillInvalidName = defineRule<AgentRule>({
  id: 'skills/invalid-name',
  ...WARNING,
  summary: 'A name is not lower case, or is too long',
  explanation: 'The specification allows up to 64 lower-case letters, digits and single inner hyphens.',
  samples: { failing: [{ head: skill({ name: 'News Digest' }), line: 2 }], passing: [{ head: skill() }] },
  *find({ file }) {
    const name = nameOf(file);
    if (!name || isValidName(name)) return;
    const reason =
      name.length > MAX_NAME
        ? `has ${name.length} characters, over the limit of ${MAX_NAME}`
        : 'is not made of lower-case letters, digits and single hyphens';
    yield {
      ...file.fieldRange('name'),
      description: `The name ${quote(name)} ${reason}. Strict clients refuse the skill.`,
      suggestion: nameEntry(file)
        ? `Write ${quote(nameEntry(file))}.`
        : 'Rename the skill and its folder, as in `pdf-forms`.',
    };
  },
});
