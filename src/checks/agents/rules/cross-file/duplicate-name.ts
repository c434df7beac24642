import { groupBy } from '../../../../core/collections.ts';
import { setsOf } from '../../cross-file.ts';
import { type AgentRule, defineRule, quote, WARNING } from '../../rule.ts';
import { agent } from '../../samples.ts';

export const duplicateName = defineRule<AgentRule>({
  id: 'cross-file/duplicate-name',
  ...WARNING,
  summary: 'Two skills or agents have one name',
  explanation:
    "Only one of them is used. Copies in different plugins, or in different clients' folders, do not collide.",
  samples: {
    failing: [{ head: { ...agent(), ...agent({ name: 'editor' }, undefined, 'writer') }, line: 2 }],
    passing: [{ head: { ...agent(), ...agent({}, undefined, 'writer') } }],
  },
  input: 'project',
  spansFiles: true,
  *find({ files }) {
    for (const set of [...setsOf(files, 'skill'), ...setsOf(files, 'agent')]) {
      // Copilot tells agents apart by file name.
      const named = set.filter(({ client, names }) => client !== 'copilot' && names[0]);
      for (const [name, same] of groupBy(named, ({ names }) => names[0])) {
        const owner = same.find(({ names }) => names.length === 1) ?? same[0];
        for (const file of same.filter((other) => other !== owner)) {
          yield {
            file: file.path,
            line: file.nameLine,
            identity: name,
            description: `${quote(owner?.path)} is also called ${quote(name)}, so only one of them is used.`,
            suggestion: 'Rename or remove one.',
          };
        }
      }
    }
  },
});
