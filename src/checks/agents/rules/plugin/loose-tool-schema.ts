import { isMapping, type Mapping, quote, quoteAll, textOf } from '../../data.ts';
import { type AgentRule, defineRule, HINT } from '../../rule.ts';
import { toolManifest } from '../../samples.ts';
import { propertiesOf, toolsIn } from '../../tool-schemas.ts';

const MAX_NESTING = 2;
const MAX_DESCRIPTION = 500;

function depthOf(schema: Mapping): number {
  const own = isMapping(schema.items) ? depthOf(schema.items) : 0;
  return propertiesOf(schema).reduce((deepest, [, inner]) => Math.max(deepest, 1 + depthOf(inner)), own);
}

export const looseToolSchema = defineRule<AgentRule>({
  id: 'plugin/loose-tool-schema',
  ...HINT,
  summary: "A tool's schema leaves a model to guess",
  explanation:
    'Missing descriptions, no `required` list, open properties, choices with no `enum`, or deep nesting. One finding for each tool.',
  samples: {
    failing: [{ head: toolManifest({}), line: 7 }],
    passing: [{ head: toolManifest({ required: ['topic'], additionalProperties: false }) }],
  },
  input: 'json',
  kinds: ['manifest', 'tools'],
  *find({ file }) {
    for (const { name, description, schema, path } of toolsIn(file.json.value)) {
      const properties = propertiesOf(schema);
      const undescribed = properties.filter(([, inner]) => !textOf(inner.description)).map(([key]) => key);
      const unlisted = properties
        .filter(([, inner]) => !inner.enum && /\b(?:one of|either)\b/i.test(textOf(inner.description)))
        .map(([key]) => key);
      const gaps = [
        !description && 'has no description',
        description.length > MAX_DESCRIPTION && `has a description of over ${MAX_DESCRIPTION} characters`,
        properties.length > 0 && schema.additionalProperties !== false && 'does not set `additionalProperties: false`',
        properties.length > 0 && !schema.required && 'has no `required` list',
        undescribed.length > 0 && `does not describe ${quoteAll(undescribed)}`,
        unlisted.length > 0 && `names the choices of ${quoteAll(unlisted)} with no \`enum\``,
        depthOf(schema) > MAX_NESTING && `nests over ${MAX_NESTING} levels deep`,
      ].filter(Boolean);
      if (gaps.length > 0)
        yield {
          ...file.locate(path, name),
          description: `The tool ${quote(name)} ${gaps.join('; ')}.`,
          suggestion: 'A flat, closed and described schema gets fewer wrong calls.',
        };
    }
  },
});
