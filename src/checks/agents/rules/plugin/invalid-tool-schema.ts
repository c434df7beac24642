import { words } from '../../names.ts';
import { type AgentRule, defineRule, quote, quoteAll, textOf, WARNING } from '../../rule.ts';
import { toolManifest } from '../../samples.ts';
import { propertiesOf, toolsIn } from '../../tool-schemas.ts';

const SCHEMA_TYPES = words('object array string number integer boolean null');

export const invalidToolSchema = defineRule<AgentRule>({
  id: 'plugin/invalid-tool-schema',
  ...WARNING,
  summary: "A tool's schema contradicts itself",
  explanation:
    "It requires a parameter that it does not define, or uses an unknown type. Tools are looked for in the manifest and in a plugin's `tools.json` and `tools/`.",
  samples: {
    failing: [{ head: toolManifest({ required: ['subject'] }), line: 14 }],
    passing: [{ head: toolManifest({ required: ['topic'], additionalProperties: false }) }],
  },
  input: 'json',
  kinds: ['manifest', 'tools'],
  *find({ file }) {
    for (const { name, schema, path } of toolsIn(file.json.value)) {
      const properties = new Map(propertiesOf(schema));
      const required = Array.isArray(schema.required) ? schema.required.map(textOf) : [];
      const undefinedNames = required.filter((key) => !properties.has(key));
      if (undefinedNames.length > 0 && properties.size > 0) {
        yield {
          ...file.locate([...path, 'required'], name),
          description: `The tool ${quote(name)} requires ${quoteAll(undefinedNames)}, which it does not define.`,
          suggestion: 'Define it under `properties`, or remove it from `required`.',
        };
      }
      for (const [key, { type }] of properties) {
        if (typeof type !== 'string' || SCHEMA_TYPES.includes(type)) continue;
        yield {
          ...file.locate([...path, 'properties', key, 'type'], name),
          description: `${quote(type)} is no JSON Schema type, so an API refuses the tool ${quote(name)}.`,
          suggestion: `Use one of: ${SCHEMA_TYPES.join(', ')}.`,
        };
      }
    }
  },
});
