import { sameOrders } from '../../cross-file.ts';
import { quote } from '../../data.ts';
import { type AgentRule, defineRule, STYLE } from '../../rule.ts';
import { ALWAYS_TEST, agent, memory } from '../../samples.ts';

export const duplicateRule = defineRule<AgentRule>({
  id: 'cross-file/duplicate-rule',
  ...STYLE,
  summary: 'One rule is repeated in three or more files',
  explanation: 'Copies drift apart.',
  samples: {
    failing: [
      {
        head: { ...memory(ALWAYS_TEST), ...agent({}, ALWAYS_TEST), ...agent({}, ALWAYS_TEST, 'writer') },
        file: 'CLAUDE.md',
        line: 1,
      },
    ],
    passing: [{ head: { ...memory(ALWAYS_TEST), ...agent({}, ALWAYS_TEST) } }],
  },
  input: 'project',
  spansFiles: true,
  *find({ files }) {
    for (const orders of sameOrders(files)) {
      const [first] = orders;
      const count = new Set(orders.filter(({ isBan }) => isBan === first?.isBan).map(({ file }) => file)).size;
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
