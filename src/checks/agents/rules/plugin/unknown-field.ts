import { quote } from '../../data.ts';
import { at } from '../../manifest.ts';
import { MANIFEST_FIELDS, misspellingOf } from '../../names.ts';
import { type AgentRule, defineRule, WARNING } from '../../rule.ts';
import { manifest } from '../../samples.ts';

export const pluginUnknownField = defineRule<AgentRule>({
  id: 'plugin/unknown-field',
  ...WARNING,
  summary: 'A manifest field is misspelt',
  explanation: 'Unknown fields are harmless, so only one that resembles a real field is reported.',
  samples: {
    failing: [{ head: manifest({ mcp_servers: {} }), line: 3 }],
    passing: [{ head: manifest({ category: 'writing' }) }],
  },
  input: 'manifest',
  find: ({ value, file }) =>
    Object.keys(value)
      .filter((key) => !MANIFEST_FIELDS.includes(key))
      .flatMap((key) => {
        const meant = misspellingOf(key, MANIFEST_FIELDS);
        return meant && !(meant in value)
          ? {
              ...at(file, [key]),
              description: `${quote(key)} is no field of a manifest, so it has no effect.`,
              suggestion: `Did you mean \`${meant}\`?`,
            }
          : [];
      }),
});
