import { ADVICE, type AgentRule, defineRule, plural } from '../../rule.ts';
import { memory } from '../../samples.ts';

const MAX_LINES = 200;

export const memoryTooLong = defineRule<AgentRule>({
  id: 'claudemd/too-long',
  ...ADVICE,
  summary: `A memory file is over ${MAX_LINES} lines`,
  explanation:
    'It is read in every conversation, and rules in a long file are followed less. 40,000 characters count as too long as well.',
  samples: {
    failing: [{ head: memory('- Be brief.\n'.repeat(MAX_LINES + 1)), line: 201 }],
    passing: [{ head: memory('- Be brief.') }],
  },
  *find({ file }) {
    if (file.lineCount <= MAX_LINES && file.text.length <= 40_000) return;
    yield {
      line: Math.min(MAX_LINES + 1, file.lineCount),
      identity: file.path,
      description: `The file has ${plural(file.lineCount, 'line')} and ${plural(file.text.length, 'character')}, all read in every conversation.`,
      suggestion: `Keep it under ${MAX_LINES} lines: move procedures to skills, and local rules next to their code.`,
    };
  },
});
