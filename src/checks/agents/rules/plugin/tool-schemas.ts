import { isMapping, type KeyPath, type Mapping, quote, quoteAll, textOf } from '../../data.ts';
import type { JsonFile } from '../../file.ts';
import { words } from '../../names.ts';
import { type FileRule, HINT, jsonRule, type Problem, WARNING } from '../../rule.ts';
import { manifest } from '../../samples.ts';
import { at } from './manifest.ts';

const SCHEMA_KEYS = ['inputSchema', 'input_schema', 'parameters'];
const SCHEMA_TYPES = words('object array string number integer boolean null');
const MAX_NESTING = 2;
const MAX_DESCRIPTION = 500;

interface Tool {
  name: string;
  description: string;
  schema: Mapping;
  path: KeyPath;
}

/** Whatever has a name and a schema, at any depth: manifests and tool files agree on little else. */
function* toolsIn(value: unknown, path: KeyPath = []): Iterable<Tool> {
  if (typeof value !== 'object' || value === null) return;
  const key = isMapping(value) && textOf(value.name) ? SCHEMA_KEYS.find((name) => isMapping(value[name])) : undefined;
  if (key && isMapping(value)) {
    yield {
      name: textOf(value.name),
      description: textOf(value.description),
      schema: value[key] as Mapping,
      path: [...path, key],
    };
    return;
  }
  for (const [step, item] of Object.entries(value))
    yield* toolsIn(item, [...path, Array.isArray(value) ? Number(step) : step]);
}

function propertiesOf({ properties }: Mapping): [string, Mapping][] {
  return Object.entries(isMapping(properties) ? properties : {}).map(([name, schema]) => [
    name,
    isMapping(schema) ? schema : {},
  ]);
}

function depthOf(schema: Mapping): number {
  const own = isMapping(schema.items) ? depthOf(schema.items) : 0;
  return propertiesOf(schema).reduce((deepest, [, inner]) => Math.max(deepest, 1 + depthOf(inner)), own);
}

function* findInvalid(file: JsonFile): Iterable<Problem> {
  for (const { name, schema, path } of toolsIn(file.json.value)) {
    const properties = new Map(propertiesOf(schema));
    const undefinedNames = (Array.isArray(schema.required) ? schema.required.map(textOf) : []).filter(
      (key) => !properties.has(key),
    );
    if (undefinedNames.length > 0 && properties.size > 0) {
      yield {
        ...at(file, [...path, 'required'], name),
        description: `The tool ${quote(name)} requires ${quoteAll(undefinedNames)}, which it does not define.`,
        suggestion: 'Define it under `properties`, or remove it from `required`.',
      };
    }
    for (const [key, { type }] of properties) {
      if (typeof type !== 'string' || SCHEMA_TYPES.includes(type)) continue;
      yield {
        ...at(file, [...path, 'properties', key, 'type'], name),
        description: `${quote(type)} is no JSON Schema type, so an API refuses the tool ${quote(name)}.`,
        suggestion: `Use one of: ${SCHEMA_TYPES.join(', ')}.`,
      };
    }
  }
}

function* findLoose(file: JsonFile): Iterable<Problem> {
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
        ...at(file, path, name),
        description: `The tool ${quote(name)} ${gaps.join('; ')}.`,
        suggestion: 'A flat, closed and described schema gets fewer wrong calls.',
      };
  }
}

const withTool = (schema: object) =>
  manifest({
    tools: [
      {
        name: 'get_news',
        description: 'Gets the news.',
        inputSchema: { properties: { topic: { type: 'string', description: 'What about.' } }, ...schema },
      },
    ],
  });
const strict = withTool({ required: ['topic'], additionalProperties: false });

export const toolSchemaRules: FileRule[] = [
  jsonRule(
    ['manifest', 'tools'],
    {
      id: 'plugin/invalid-tool-schema',
      ...WARNING,
      summary: "A tool's schema contradicts itself",
      explanation:
        "It requires a parameter that it does not define, or uses an unknown type. Tools are looked for in the manifest and in a plugin's `tools.json` and `tools/`.",
      failing: withTool({ required: ['subject'] }),
      passing: strict,
    },
    findInvalid,
  ),
  jsonRule(
    ['manifest', 'tools'],
    {
      id: 'plugin/loose-tool-schema',
      ...HINT,
      summary: "A tool's schema leaves a model to guess",
      explanation:
        'Missing descriptions, no `required` list, open properties, choices with no `enum`, or deep nesting. One finding for each tool.',
      failing: withTool({}),
      passing: strict,
    },
    findLoose,
  ),
];
