import { mappings } from '../../hooks.ts';
import { type AgentRule, defineRule, HINT } from '../../rule.ts';
import { hook, settings } from '../../samples.ts';

export const timeoutUnit = defineRule<AgentRule>({
  id: 'hooks/timeout-unit',
  ...HINT,
  summary: 'A timeout looks like milliseconds',
  explanation: 'It is in seconds, so 5000 lets a stuck hook block for over an hour.',
  samples: {
    failing: [{ head: settings(hook({ timeout: 5000 })), line: 9 }],
    passing: [{ head: settings(hook({ timeout: 5 })) }],
  },
  input: 'claude-hooks',
  find: ({ hooks: { handlers, locate } }) =>
    mappings(handlers)
      .filter(({ value: { timeout } }) => typeof timeout === 'number' && timeout >= 1000 && timeout % 500 === 0)
      .map((entry) => ({
        ...locate(entry, 'timeout'),
        description: `\`timeout\` is in seconds, so this allows ${Math.round(Number(entry.value.timeout) / 60)} minutes.`,
        suggestion: `Did you mean ${Number(entry.value.timeout) / 1000}?`,
      })),
});
