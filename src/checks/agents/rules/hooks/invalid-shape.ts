import type { HookEntry } from '../../hooks.ts';
import { HANDLER_TYPES, HOOK_EVENTS } from '../../names.ts';
import { type AgentRule, defineRule, describeType, ERROR, isMapping, quote, textOf } from '../../rule.ts';
import { hook, settings } from '../../samples.ts';

const GROUP = '`{ "matcher": "…", "hooks": [{ "type": "command", "command": "…" }] }`';

export const invalidShape = defineRule<AgentRule>({
  id: 'hooks/invalid-shape',
  ...ERROR,
  summary: 'A hook has the wrong shape',
  explanation:
    'An event holds groups, a group a string `matcher` and a `hooks` list, and a handler its `type` and what that type requires.',
  samples: {
    failing: [{ head: settings({ Stop: [{ type: 'command', command: 'npm test' }] }), line: 4 }],
    passing: [{ head: settings(hook()) }],
  },
  input: 'claude-hooks',
  *find({ hooks: { root, events, groups, handlers, locate, rootLine } }) {
    const malformed = (entry: HookEntry, key: string | undefined, reason: string, suggestion = `Write ${GROUP}.`) => ({
      ...locate(entry, key),
      description: `${reason}. One malformed entry can stop every hook in the file.`,
      suggestion,
    });
    if (!isMapping(root) && !(Array.isArray(root) && root.length === 0)) {
      yield {
        line: rootLine(),
        identity: 'hooks',
        description: `\`hooks\` is ${describeType(root)}, not an object of events, so none of it runs.`,
        suggestion: `Map each event to a list of groups: ${GROUP}.`,
      };
    }
    for (const entry of events) {
      if (!HOOK_EVENTS.has(entry.event) || Array.isArray(entry.value)) continue;
      const reason = `${quote(entry.event)} holds ${describeType(entry.value)}, not a list of groups`;
      yield malformed(entry, undefined, reason, `Write a list of ${GROUP}.`);
    }
    for (const entry of groups) {
      const { value } = entry;
      if (!isMapping(value)) yield malformed(entry, undefined, `A group is ${describeType(value)}, not an object`);
      else if (!('hooks' in value) && ('type' in value || 'command' in value)) {
        yield malformed(entry, 'hooks', "A handler stands directly under its event, not in a group's `hooks` list");
      } else if (!Array.isArray(value.hooks)) yield malformed(entry, 'hooks', 'A group has no `hooks` list');
      if (isMapping(value) && value.matcher !== undefined && typeof value.matcher !== 'string') {
        const reason = `\`matcher\` must be a string, but is ${describeType(value.matcher)}`;
        const suggestion = 'Write a string such as `"Edit|Write"`, or leave it out to match everything.';
        yield malformed(entry, 'matcher', reason, suggestion);
      }
    }
    for (const entry of handlers) {
      const { value } = entry;
      if (!isMapping(value) || !textOf(value.type)) {
        yield malformed(entry, 'type', 'A handler has no `type`', 'Write `{ "type": "command", "command": "…" }`.');
        continue;
      }
      for (const key of HANDLER_TYPES.get(textOf(value.type)) ?? []) {
        if (!textOf(value[key]))
          yield malformed(entry, key, `A ${quote(value.type)} handler needs text in \`${key}\``, `Set \`${key}\`.`);
      }
      if (value.timeout !== undefined && !(typeof value.timeout === 'number' && value.timeout > 0)) {
        const reason = `\`timeout\` must be a number above zero, but is ${quote(JSON.stringify(value.timeout))}`;
        yield malformed(entry, 'timeout', reason, 'Give it in seconds, with no quotes.');
      }
    }
  },
});
