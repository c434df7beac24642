import { didYouMean, nearestName } from '../../../../core/words.ts';
import { describeType, isMapping, quote, textOf } from '../../data.ts';
import { HANDLER_FIELDS, HANDLER_TYPES, HOOK_EVENTS, TOOL_EVENTS } from '../../names.ts';
import { ADVICE, ERROR, type FileRule, HINT, LIKELY, type Problem, WARNING } from '../../rule.ts';
import { hook, json, manifest, settings } from '../../samples.ts';
import { misspellingOf } from '../common/frontmatter.ts';
import { type Entry, type Hooks, hookRule, mappings } from './config.ts';

const GROUP = '`{ "matcher": "…", "hooks": [{ "type": "command", "command": "…" }] }`';

function* findWrongShapes({ root, events, groups, handlers, at, line }: Hooks): Iterable<Problem> {
  const wrong = (entry: Entry<unknown>, key: string | undefined, fault: string, suggestion: string): Problem => ({
    ...at(entry, key),
    description: `${fault}. One malformed entry can stop every hook in the file.`,
    suggestion,
  });
  if (!isMapping(root) && !(Array.isArray(root) && root.length === 0)) {
    yield {
      line,
      identity: 'hooks',
      description: `\`hooks\` is ${describeType(root)}, not an object of events, so none of it runs.`,
      suggestion: `Map each event to a list of groups: ${GROUP}.`,
    };
  }
  for (const entry of events) {
    if (HOOK_EVENTS.has(entry.event) && !Array.isArray(entry.value)) {
      yield wrong(
        entry,
        undefined,
        `${quote(entry.event)} holds ${describeType(entry.value)}, not a list of groups`,
        `Write a list of ${GROUP}.`,
      );
    }
  }
  for (const entry of groups) {
    const { value } = entry;
    if (!isMapping(value))
      yield wrong(entry, undefined, `A group is ${describeType(value)}, not an object`, `Write ${GROUP}.`);
    else if (!Array.isArray(value.hooks)) {
      const isHandler = !('hooks' in value) && ('type' in value || 'command' in value);
      yield wrong(
        entry,
        'hooks',
        isHandler
          ? "A handler stands directly under its event, not in a group's `hooks` list"
          : 'A group has no `hooks` list',
        `Write ${GROUP}.`,
      );
    }
    if (isMapping(value) && value.matcher !== undefined && typeof value.matcher !== 'string') {
      yield wrong(
        entry,
        'matcher',
        `\`matcher\` must be a string, but is ${describeType(value.matcher)}`,
        'Write a string such as `"Edit|Write"`, or leave it out to match everything.',
      );
    }
  }
  for (const entry of handlers) {
    const { value } = entry;
    if (!isMapping(value) || !textOf(value.type)) {
      yield wrong(entry, 'type', 'A handler has no `type`', 'Write `{ "type": "command", "command": "…" }`.');
      continue;
    }
    for (const key of HANDLER_TYPES.get(textOf(value.type)) ?? []) {
      if (!textOf(value[key]))
        yield wrong(entry, key, `A ${quote(value.type)} handler needs text in \`${key}\``, `Set \`${key}\`.`);
    }
    if (value.timeout !== undefined && !(typeof value.timeout === 'number' && value.timeout > 0)) {
      yield wrong(
        entry,
        'timeout',
        `\`timeout\` must be a number above zero, but is ${quote(JSON.stringify(value.timeout))}`,
        'Give it in seconds, with no quotes.',
      );
    }
  }
}

function* findUnknownNames({ handlers, at }: Hooks): Iterable<Problem> {
  for (const entry of mappings(handlers)) {
    const type = textOf(entry.value.type);
    if (type && !HANDLER_TYPES.has(type)) {
      yield {
        ...at(entry, 'type'),
        description: `${quote(type)} is no known type of handler, so it does not run.`,
        suggestion: didYouMean(type, [...HANDLER_TYPES.keys()]).trim(),
      };
    }
    for (const key of Object.keys(entry.value).filter((name) => !HANDLER_FIELDS.includes(name))) {
      const meant = misspellingOf(key, HANDLER_FIELDS);
      if (key === 'matcher')
        yield {
          ...at(entry, key),
          description: 'A `matcher` on a handler is ignored, so the hook runs for everything.',
          suggestion: 'Move it up to the group.',
        };
      else if (meant)
        yield {
          ...at(entry, key),
          description: `${quote(key)} is no field of a handler, so it has no effect.`,
          suggestion: `Did you mean \`${meant}\`?`,
        };
    }
  }
}

function* findUnsupported({ handlers, at, file }: Hooks): Iterable<Problem> {
  for (const entry of mappings(handlers)) {
    const { event, value } = entry;
    const accepted = HOOK_EVENTS.get(event);
    const type = textOf(value.type);
    if (accepted && HANDLER_TYPES.has(type) && !accepted.includes(type)) {
      yield {
        ...at(entry, 'type'),
        description: `\`${event}\` does not run \`${type}\` handlers.`,
        suggestion: `Use one of: ${accepted.join(', ')}.`,
      };
    }
    if (accepted && value.if !== undefined && !TOOL_EVENTS.includes(event)) {
      yield {
        ...at(entry, 'if'),
        description: `\`if\` only works on tool events. On \`${event}\`, a handler that has it never runs.`,
        suggestion: 'Remove `if`, and test the condition in the handler.',
      };
    }
    if (value.once === true && file.format === 'json') {
      yield {
        ...at(entry, 'once'),
        ...ADVICE,
        description: "`once` only works in a skill's hooks, so this one runs every time.",
        suggestion: 'Remove it, or keep a marker file.',
      };
    }
  }
}

export const shapeRules: FileRule[] = [
  hookRule(
    {
      id: 'hooks/missing-wrapper',
      ...ERROR,
      summary: 'Events stand at the top of the file, with no `hooks` key',
      explanation: 'No hook runs, and in a plugin the other components can fail to load too.',
      failing: { ...manifest(), ...json('hooks/hooks.json', hook()) },
      passing: { ...manifest(), ...json('hooks/hooks.json', { hooks: hook() }) },
    },
    function* (hooks) {
      if (!hooks.isUnwrapped) return;
      yield {
        line: hooks.line,
        identity: 'hooks',
        description: 'The top-level `hooks` key is missing, so none of these hooks is loaded.',
        suggestion: 'Wrap the events in `{ "hooks": { … } }`.',
      };
    },
  ),

  hookRule(
    {
      id: 'hooks/invalid-shape',
      ...ERROR,
      summary: 'A hook has the wrong shape',
      explanation:
        'An event holds groups, a group a string `matcher` and a `hooks` list, and a handler its `type` and what that type requires.',
      failing: settings({ Stop: [{ type: 'command', command: 'npm test' }] }),
      passing: settings(hook()),
    },
    findWrongShapes,
  ),

  hookRule(
    {
      id: 'hooks/unknown-event',
      ...WARNING,
      summary: 'An event that Claude Code does not have',
      explanation: 'Names the nearest known event.',
      failing: settings(hook({}, {}, 'preToolUse')),
      passing: settings(hook()),
    },
    ({ events, at }) =>
      events
        .filter(({ event, value }) => !HOOK_EVENTS.has(event) && typeof value !== 'string')
        .map((entry) => {
          const nearest = nearestName(entry.event, HOOK_EVENTS.keys());
          return {
            ...at(entry),
            ...(nearest ? WARNING : LIKELY),
            description: `${quote(entry.event)} is no event that we know of, so its hooks never run.`,
            suggestion: nearest
              ? `Did you mean \`${nearest}\`?`
              : "Check the name against Claude Code's list of hook events.",
          };
        }),
  ),

  hookRule(
    {
      id: 'hooks/unknown-field',
      ...WARNING,
      summary: 'A handler has an unknown type, or a misspelt field',
      explanation: 'A field that resembles no known one is left alone.',
      failing: settings(hook({ timout: 5 })),
      passing: settings(hook({ timeout: 5 })),
    },
    findUnknownNames,
  ),

  hookRule(
    {
      id: 'hooks/unsupported',
      ...ERROR,
      summary: 'A handler cannot run on its event',
      explanation: 'Not every event takes every type, and `if` works on tool events only.',
      failing: settings(hook({ if: 'Bash(git *)' }, {}, 'Stop')),
      passing: settings(hook({ if: 'Bash(git *)' })),
    },
    findUnsupported,
  ),

  hookRule(
    {
      id: 'hooks/timeout-unit',
      ...HINT,
      summary: 'A timeout looks like milliseconds',
      explanation: 'It is in seconds, so 5000 lets a stuck hook block for over an hour.',
      failing: settings(hook({ timeout: 5000 })),
      passing: settings(hook({ timeout: 5 })),
    },
    ({ handlers, at }) =>
      mappings(handlers)
        .filter(({ value: { timeout } }) => typeof timeout === 'number' && timeout >= 1000 && timeout % 500 === 0)
        .map((entry) => ({
          ...at(entry, 'timeout'),
          description: `\`timeout\` is in seconds, so this allows ${Math.round(Number(entry.value.timeout) / 60)} minutes.`,
          suggestion: `Did you mean ${Number(entry.value.timeout) / 1000}?`,
        })),
  ),
];
