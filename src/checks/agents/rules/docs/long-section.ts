import { type AgentRule, defineRule, plural, STYLE } from '../../rule.ts';
import { doc } from '../../samples.ts';

const MAX_SECTION_LINES = 200;

export const longSection = defineRule<AgentRule>({
  id: 'docs/long-section',
  ...STYLE,
  summary: `A section runs over ${MAX_SECTION_LINES} lines`,
  explanation: 'An agent finds its way by headings. Like all taste, this applies only where there are agent files.',
  samples: {
    failing: [{ head: doc(`# Guide\n${'Text.\n'.repeat(MAX_SECTION_LINES + 1)}`), line: 1 }],
    passing: [{ head: { 'docs/guide.md': 'Text.\n'.repeat(MAX_SECTION_LINES + 1) } }],
  },
  *find({ file, project }) {
    const starts = project.hasAgentFiles ? [1, ...file.markdown.headings.map(({ line }) => line)] : [];
    for (const [at, line] of starts.entries()) {
      const length = (starts[at + 1] ?? file.lineCount) - line;
      if (length <= MAX_SECTION_LINES) continue;
      yield {
        line,
        description: `This section runs for ${plural(length, 'line')} with no heading.`,
        suggestion: 'Divide it, so that a part can be found and read alone.',
      };
    }
  },
});
