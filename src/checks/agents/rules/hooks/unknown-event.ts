import { HOOK_EVENTS } from '../../names.ts';
import { type AgentRule, defineRule, LIKELY, nearestName, quote, WARNING } from '../../rule.ts';
import { hook, settings } from '../../samples.ts';

export const unknownEvent = defineRule<AgentRule>({
  id: 'hooks/unknown-event',
  ...WARNING,
  summary: 'An event that Claude Code does not have',
  explanation: 'Names the nearest known event.',
  samples: {
    failing: [{ head: settings(hook({}, {}, 'preToolUse')), line: 3 }],
    passing: [{ head: settings(hook()) }],
  },
  input: 'claude-hooks',
  *find({ hooks: { events, locate } }) {
    for (const entry of events) {
      if (HOOK_EVENTS.has(entry.event) || typeof entry.value === 'string') continue;
      const nearest = nearestName(entry.event, HOOK_EVENTS.keys());
      yield {
        ...locate(entry),
        ...(nearest ? WARNING : LIKELY),
        description: `${quote(entry.event)} is no event that we know of, so its hooks never run.`,
        suggestion: nearest
          ? `Did you mean \`${nearest}\`?`
          : "Check the name against Claude Code's list of hook events.",
      };
    }
  },
});
