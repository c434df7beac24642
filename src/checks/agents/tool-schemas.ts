import type { KeyPath, Mapping } from './data.ts';
import { isMapping, textOf } from './data.ts';

const SCHEMA_KEYS = ['inputSchema', 'input_schema', 'parameters'];

interface Tool {
  name: string;
  description: string;
  schema: Mapping;
  path: KeyPath;
}

/** Whatever has a name and a schema, at any depth: manifests and tool files agree on little else. */
export function* toolsIn(value: unknown, path: KeyPath = []): Iterable<Tool> {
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

export function propertiesOf({ properties }: Mapping): [string, Mapping][] {
  return Object.entries(isMapping(properties) ? properties : {}).map(([name, schema]) => [
    name,
    isMapping(schema) ? schema : {},
  ]);
}
