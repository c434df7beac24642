import { RESERVED_MARKETPLACES } from '../../names.ts';
import { type AgentRule, defineRule, LIKELY, quote, textOf } from '../../rule.ts';
import { marketplace } from '../../samples.ts';

export const reservedName = defineRule<AgentRule>({
  id: 'plugin/reserved-name',
  ...LIKELY,
  summary: 'A marketplace has a name that Anthropic reserves',
  explanation: 'Claude Code refuses it from any other owner.',
  samples: {
    failing: [{ head: marketplace([], { name: 'agent-skills' }), line: 2 }],
    passing: [{ head: marketplace([]) }],
  },
  input: 'marketplace',
  *find({ value: { name, owner }, file }) {
    if (!RESERVED_MARKETPLACES.includes(textOf(name)) || /anthropic/i.test(JSON.stringify(owner ?? ''))) return;
    yield {
      ...file.locate(['name'], name),
      description: `${quote(name)} is reserved for Anthropic, so nobody can add this marketplace from another source.`,
      suggestion: 'Choose another name.',
    };
  },
});
