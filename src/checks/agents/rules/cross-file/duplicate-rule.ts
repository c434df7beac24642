import { sameDirectives } from '../../cross-file.ts';
import { type AgentRule, defineRule, quote, STYLE } from '../../rule.ts';
import { ALWAYS_TEST, agent, memory } from '../../samples.ts';

const THREE_COPIES = { ...memory(ALWAYS_TEST), ...agent({}, ALWAYS_TEST), ...agent({}, ALWAYS_TEST, 'writer') };

export const duplicateRule = defineRule<AgentRule>({
  id: 'cross-file/duplicate-rule',
  ...STYLE,
  summary: 'One rule is repeated in three or more files',
  explanation: 'Copies drift apart.',
  samples: {
    failing: [{ head: THREE_COPIES, file: 'CLAUDE.md', line: 1 }],
    passing: [{ head: { ...memory(ALWAYS_TEST), ...agent({}, ALWAYS_TEST) } }],
  },
  input: 'project',
  spansFiles: true,
  *find({ files }) {
    for (const directives of sameDirectives(files)) {
      const [first] = directives;
      const count = new Set(directives.filter(({ isBan }) => isBan === first?.isBan).map(({ file }) => file)).size;
      if (!first || count < 3) continue;
      yield {
        file: first.file.path,
        line: first.line,
        identity: first.action,
        description: `The rule about ${quote(first.action)} stands in ${count} files.`,
        suggestion: 'State it once, in a memory file or a shared skill.',
      };
    }
  },
});
