import { mappings } from '../../hooks.ts';
import { HANDLER_TYPES, HOOK_EVENTS, TOOL_EVENTS } from '../../names.ts';
import { ADVICE, type AgentRule, defineRule, ERROR, textOf } from '../../rule.ts';
import { hook, settings } from '../../samples.ts';

export const hookUnsupported = defineRule<AgentRule>({
  id: 'hooks/unsupported',
  ...ERROR,
  summary: 'A handler cannot run on its event',
  explanation: 'Not every event takes every type, and `if` works on tool events only.',
  samples: {
    failing: [{ head: settings(hook({ if: 'Bash(git *)' }, {}, 'Stop')), line: 9 }],
    passing: [{ head: settings(hook({ if: 'Bash(git *)' })) }],
  },
  input: 'claude-hooks',
  *find({ hooks: { handlers, locate, file } }) {
    for (const entry of mappings(handlers)) {
      const { event, value } = entry;
      const accepted = HOOK_EVENTS.get(event);
      const type = textOf(value.type);
      if (accepted && HANDLER_TYPES.has(type) && !accepted.includes(type)) {
        yield {
          ...locate(entry, 'type'),
          description: `\`${event}\` does not run \`${type}\` handlers.`,
          suggestion: `Use one of: ${accepted.join(', ')}.`,
        };
      }
      if (accepted && value.if !== undefined && !TOOL_EVENTS.includes(event)) {
        yield {
          ...locate(entry, 'if'),
          description: `\`if\` only works on tool events. On \`${event}\`, a handler that has it never runs.`,
          suggestion: 'Remove `if`, and test the condition in the handler.',
        };
      }
      if (value.once === true && file.format === 'json') {
        yield {
          ...locate(entry, 'once'),
          ...ADVICE,
          description: "`once` only works in a skill's hooks, so this one runs every time.",
          suggestion: 'Remove it, or keep a marker file.',
        };
      }
    }
  },
});
