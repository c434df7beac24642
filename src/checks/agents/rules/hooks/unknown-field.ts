import { mappings } from '../../hooks.ts';
import { HANDLER_FIELDS, HANDLER_TYPES } from '../../names.ts';
import { type AgentRule, defineRule, didYouMean, misspellingOf, quote, textOf, WARNING } from '../../rule.ts';
import { hook, settings } from '../../samples.ts';

export const hookUnknownField = defineRule<AgentRule>({
  id: 'hooks/unknown-field',
  ...WARNING,
  summary: 'A handler has an unknown type, or a misspelt field',
  explanation: 'A field that resembles no known one is left alone.',
  samples: {
    failing: [{ head: settings(hook({ timout: 5 })), line: 9 }],
    passing: [{ head: settings(hook({ timeout: 5 })) }],
  },
  input: 'claude-hooks',
  *find({ hooks: { handlers, locate } }) {
    for (const entry of mappings(handlers)) {
      const type = textOf(entry.value.type);
      if (type && !HANDLER_TYPES.has(type)) {
        yield {
          ...locate(entry, 'type'),
          description: `${quote(type)} is no known type of handler, so it does not run.`,
          suggestion: didYouMean(type, [...HANDLER_TYPES.keys()]).trim(),
        };
      }
      for (const key of Object.keys(entry.value).filter((name) => !HANDLER_FIELDS.includes(name))) {
        const meant = misspellingOf(key, HANDLER_FIELDS);
        if (key === 'matcher')
          yield {
            ...locate(entry, key),
            description: 'A `matcher` on a handler is ignored, so the hook runs for everything.',
            suggestion: 'Move it up to the group.',
          };
        else if (meant)
          yield {
            ...locate(entry, key),
            description: `${quote(key)} is no field of a handler, so it has no effect.`,
            suggestion: `Did you mean \`${meant}\`?`,
          };
      }
    }
  },
});
