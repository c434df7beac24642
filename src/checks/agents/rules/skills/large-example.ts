import { longestPlainFence } from '../../parse/markdown.ts';
import { type AgentRule, defineRule, HINT, plural } from '../../rule.ts';
import { skill } from '../../samples.ts';

const MAX_EXAMPLE_LINES = 100;

export const largeExample = defineRule<AgentRule>({
  id: 'skills/large-example',
  ...HINT,
  summary: `An embedded example is over ${MAX_EXAMPLE_LINES} lines`,
  explanation: 'In a file of its own, it costs nothing until it is needed.',
  samples: {
    failing: [{ head: skill({}, `\`\`\`\n${'entry\n'.repeat(MAX_EXAMPLE_LINES + 1)}\`\`\``), line: 5 }],
    passing: [{ head: skill({}, '```\nentry\n```') }],
  },
  *find({ file: { markdown, lines, bodyOffset, path } }) {
    if (longestPlainFence(lines, bodyOffset) <= MAX_EXAMPLE_LINES) return;
    const large = markdown.fences.filter((one) => one.isClosed && one.endLine - one.line - 1 > MAX_EXAMPLE_LINES);
    if (!large[0]) return;
    yield {
      line: large[0].line,
      identity: path,
      description: `The skill embeds ${plural(large.length, 'code block')} of over ${MAX_EXAMPLE_LINES} lines.`,
      suggestion: 'Move each to a file in the skill, and link to it.',
    };
  },
});
