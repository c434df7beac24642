import { isMapping, type KeyPath, type Mapping, textOf } from './data.ts';

const SCHEMA_KEYS = ['inputSchema', 'input_schema', 'parameters'];

interface Tool {
  name: string;
  description: string;
  schema: Mapping;
  path: KeyPath;
}

/** Finds every object with a name and a schema, at any depth, because tool files have no common layout. */
export function* toolsIn(value: unknown, path: KeyPath = []): Iterable<Tool> {
  if (typeof value !== 'object' || value === null) return;
  const key = isMapping(value) && textOf(value.name) ? SCHEMA_KEYS.find((name) => isMapping(value[name])) : undefined;
  if (key && isMapping(value)) {
    const [name, description] = [textOf(value.name), textOf(value.description)];
    yield { name, description, schema: value[key] as Mapping, path: [...path, key] };
    return;
  }
  for (const [step, item] of Object.entries(value))
    yield* toolsIn(item, [...path, Array.isArray(value) ? Number(step) : step]);
}

export function propertiesOf({ properties }: Mapping): [string, Mapping][] {
  const entries = Object.entries(isMapping(properties) ? properties : {});
  return entries.map(([name, schema]) => [name, isMapping(schema) ? schema : {}]);
}
