import { MANIFEST_FIELDS } from '../../names.ts';
import { type AgentRule, defineRule, misspellingOf, quote, WARNING } from '../../rule.ts';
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
  *find({ value, file }) {
    for (const key of Object.keys(value).filter((name) => !MANIFEST_FIELDS.includes(name))) {
      const meant = misspellingOf(key, MANIFEST_FIELDS);
      if (!meant || meant in value) continue;
      yield {
        ...file.locate([key]),
        description: `${quote(key)} is no field of a manifest, so it has no effect.`,
        suggestion: `Did you mean \`${meant}\`?`,
      };
    }
  },
});
