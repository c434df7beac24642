import { addField, editField, isBlank } from '../../fields.ts';
import { type AgentRule, defineRule, ERROR, quote } from '../../rule.ts';
import { skill } from '../../samples.ts';
import { nameEntry } from '../../skill.ts';

export const skillMissingName = defineRule<AgentRule>({
  id: 'skills/missing-name',
  ...ERROR,
  fixable: true,
  summary: 'A skill has no name',
  explanation:
    "The specification requires one. For Claude Code, which uses the folder's, it is advice. The fix does the same.",
  samples: {
    failing: [{ head: skill({ name: undefined }), line: 1, fix: '---\nname: digest' }],
    passing: [{ head: skill() }],
  },
  *find({ file }) {
    if (!isBlank(file, 'name')) return;
    const entry = nameEntry(file);
    const fill = (source: string): string => source.replace(/^name:(?: *(?:""|''|null|~))?/, () => entry ?? '');
    yield {
      ...file.fieldRange('name'),
      severity: file.client === 'claude' ? 'low' : 'high',
      identity: file.path,
      description: `The skill has no \`name\`. ${file.client === 'claude' ? "Claude Code uses the folder's, but other clients" : 'Clients that follow the specification'} skip it.`,
      suggestion: `Add ${entry ? quote(entry) : 'a `name` that equals the folder'}.`,
      fix: entry ? ('name' in file.fields ? editField(file, 'name', fill) : addField(file, entry)) : undefined,
    };
  },
});
