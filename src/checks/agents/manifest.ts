import type { DiagnosticInit } from '../../core/rule.ts';
import type { KeyPath, Mapping } from './data.ts';
import { describeType, isMapping, quote } from './data.ts';
import type { JsonFile, Project } from './file.ts';
import { COMPONENT_FIELDS } from './names.ts';
import { resolvePath } from './tree.ts';

export function at(
  { json: data }: JsonFile,
  path: KeyPath,
  identity: unknown = '',
): { line: number; identity: string } {
  return {
    line: data.place(path).line,
    identity: `${path.filter((step) => typeof step === 'string')} ${JSON.stringify(identity)}`,
  };
}

const TYPES: Record<string, string> = {
  name: 'text',
  displayName: 'text',
  version: 'text',
  description: 'text',
  homepage: 'text',
  repository: 'text',
  license: 'text',
  author: 'an object',
  keywords: 'a list',
  defaultEnabled: 'a boolean',
  userConfig: 'an object',
  dependencies: 'a list',
};

/** For a manifest, and for a marketplace's entry, which takes the same fields. */
export function* findWrongTypes(value: Mapping, file: JsonFile, path: KeyPath = []): Iterable<DiagnosticInit> {
  for (const [key, expected] of Object.entries(TYPES)) {
    if (value[key] === undefined || describeType(value[key]) === expected) continue;
    yield {
      ...at(file, [...path, key], value.name),
      description: `\`${key}\` must be ${expected}, but is ${describeType(value[key])}. A wrong type stops the plugin loading.`,
      suggestion: key === 'author' ? 'Write `{ "name": "…" }`.' : `Make it ${expected}.`,
    };
  }
}

interface Component {
  key: string;
  written: string;
  path: KeyPath;
}

export function componentsOf(value: Mapping): Component[] {
  return COMPONENT_FIELDS.flatMap((key) => {
    const field = value[key];
    if (typeof field === 'string') return { key, written: field, path: [key] };
    return Array.isArray(field)
      ? field.flatMap((written, index) => (typeof written === 'string' ? { key, written, path: [key, index] } : []))
      : [];
  });
}

/** The faults in the component paths of a manifest or entry, which start from the plugin's folder `root`. */
export function* findBadPaths(
  value: Mapping,
  root: string,
  file: JsonFile,
  project: Project,
  prefix: KeyPath = [],
): Iterable<DiagnosticInit> {
  for (const { key, written, path } of componentsOf(value)) {
    const bad = (fault: string, suggestion: string): DiagnosticInit => ({
      ...at(file, [...prefix, ...path], written),
      description: `${quote(written)} ${fault}.`,
      suggestion,
    });
    if (/^https?:/.test(written) && key === 'mcpServers') continue;
    const target = resolvePath(root, written);
    if (written.split('/').includes('..'))
      yield bad('leaves the plugin, and is not there once it is installed', 'Move the file into the plugin.');
    else if (!written.startsWith('./') && !(key === 'skills' && written === '.'))
      yield bad(
        'does not start with `./`, so the manifest is refused',
        "Write it from the plugin's root, starting with `./`.",
      );
    else if (target !== undefined && project.lacks(target)) {
      const otherCase = project.tree.inOtherCase(target);
      yield bad(
        `does not exist, so the plugin loads without these \`${key}\``,
        otherCase ? `Did you mean ${quote(otherCase)}?` : 'Add it, or remove the entry.',
      );
    } else if (key === 'agents' && !written.endsWith('.md'))
      yield bad(
        'is not a `.md` file, and `agents` takes nothing else',
        'List each file, or remove the field to load `agents/`.',
      );
  }
}

export function marketplaceEntries({ plugins }: Mapping): [index: number, entry: Mapping][] {
  return Array.isArray(plugins) ? plugins.map((entry, index) => [index, isMapping(entry) ? entry : {}]) : [];
}
