// Reads what `generate.ts` recorded.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const VERSIONS = readdirSync(import.meta.dirname).filter((name) => /^v\d+$/.test(name));

const read = (version: string, name: string) =>
  readFileSync(join(import.meta.dirname, version, `${name}.json`), 'utf8');

/**
 * Fills in each `{{name}}`, and moves every time forward as if the release had stopped a minute ago. Otherwise
 * the records would one day be pruned, and the claims and learned suppressions would expire.
 */
export function readPinned(version: string, name: string, values: Record<string, string> = {}) {
  const age = Date.now() - 60_000 - Date.parse(JSON.parse(read(version, 'release')).recordedAt);
  const text = read(version, name)
    .replace(/\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d/g, (time) =>
      new Date(Date.parse(`${time}Z`) + age).toISOString().slice(0, 19),
    )
    .replace(/(?<=askedAt\\":)\d+/g, (time) => String(Number(time) + age))
    .replace(/\{\{(\w+)\}\}/g, (placeholder, key) => values[key] ?? placeholder);
  return JSON.parse(text);
}

export function withPlaceholders<T>(data: T, values: Record<string, string>): T {
  const replace = (text: string, [key, value]: [string, string]) => text.replaceAll(value, `{{${key}}}`);
  return JSON.parse(Object.entries(values).reduce(replace, JSON.stringify(data)));
}

/** The path of every field, such as `report.findings[].id`. */
export function fieldsOf(value: unknown, path = ''): string[] {
  if (typeof value !== 'object' || value === null) return [];
  const paths = Array.isArray(value)
    ? value.flatMap((item) => fieldsOf(item, `${path}[]`))
    : Object.entries(value).flatMap(([key, field]) => {
        const below = path ? `${path}.${key}` : key;
        return [below, ...fieldsOf(field, below)];
      });
  return [...new Set(paths)].sort();
}

/** Each released name that is gone, after the name of its list. */
export function missing(released: Record<string, string[]>, current: Record<string, string[]>): string[] {
  return Object.entries(released).flatMap(([list, names]) =>
    names.filter((name) => !current[list]?.includes(name)).map((name) => `${list}: ${name}`),
  );
}
