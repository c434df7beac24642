import { ADVICE, type AgentRule, defineRule, quote, textOf, WARNING } from '../../rule.ts';
import { agent } from '../../samples.ts';

export const agentInvalidName = defineRule<AgentRule>({
  id: 'agent/invalid-name',
  ...WARNING,
  summary: "A Claude Code agent's name has the wrong form",
  explanation:
    'A colon or a leading hyphen stops it loading. Capitals and spaces are advice, and are normal for Copilot.',
  samples: { failing: [{ head: agent({ name: 'news:editor' }), line: 2 }], passing: [{ head: agent() }] },
  *find({ file }) {
    const name = textOf(file.fields.name);
    if (file.client !== 'claude' || !name || /^[a-z\d][a-z\d-]*$/.test(name)) return;
    const isRefused = /:|^-/.test(name);
    yield {
      ...file.fieldRange('name'),
      ...(isRefused ? WARNING : ADVICE),
      description: `The name ${quote(name)} ${isRefused ? 'holds a colon or starts with a hyphen, which Claude Code refuses' : 'is not in the documented form'}.`,
      suggestion: 'Use lower-case letters and hyphens.',
    };
  },
});
