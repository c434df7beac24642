import { mappings } from '../../hooks.ts';
import { EVENTS_WITHOUT_MATCHER } from '../../names.ts';
import { ADVICE, type AgentRule, defineRule, textOf } from '../../rule.ts';
import { hook, settings } from '../../samples.ts';

export const ignoredMatcher = defineRule<AgentRule>({
  id: 'hooks/ignored-matcher',
  ...ADVICE,
  summary: 'A matcher on an event that takes none',
  explanation: 'The hook then runs every time.',
  samples: {
    failing: [{ head: settings(hook({}, { matcher: 'Bash' }, 'Stop')), line: 5 }],
    passing: [{ head: settings(hook({}, { matcher: '*' }, 'Stop')) }],
  },
  input: 'claude-hooks',
  find: ({ hooks: { groups, locate } }) =>
    mappings(groups)
      .filter(({ event }) => EVENTS_WITHOUT_MATCHER.includes(event))
      .filter(({ value }) => !/^(?:\.?\*)?$/.test(textOf(value.matcher)))
      .map((entry) => ({
        ...locate(entry, 'matcher'),
        description: `\`${entry.event}\` ignores matchers, so this hook runs every time.`,
        suggestion: 'Remove the matcher, and filter in the handler.',
      })),
});
