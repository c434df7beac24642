import type { DiagnosticInit } from '../../core/rule.ts';
import { describeType, isMapping, type KeyPath, type Mapping, quote } from './data.ts';
import type { JsonFile } from './file.ts';
import { COMPONENT_FIELDS } from './names.ts';
import type { Project } from './project.ts';
import { resolvePath } from './tree.ts';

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

/** Checks the field types of a manifest, or of a marketplace entry, which takes the same fields. */
export function* findWrongTypes(value: Mapping, file: JsonFile, path: KeyPath = []): Iterable<DiagnosticInit> {
  for (const [key, expected] of Object.entries(TYPES)) {
    if (value[key] === undefined || describeType(value[key]) === expected) continue;
    yield {
      ...file.locate([...path, key], value.name),
      description: `\`${key}\` must be ${expected}, but is ${describeType(value[key])}. A wrong type stops the plugin loading.`,
      suggestion: key === 'author' ? 'Write `{ "name": "…" }`.' : `Make it ${expected}.`,
    };
  }
}

export function componentsOf(value: Mapping): { key: string; written: string; path: KeyPath }[] {
  return COMPONENT_FIELDS.flatMap((key) => {
    const field = value[key];
    if (typeof field === 'string') return { key, written: field, path: [key] };
    const list = Array.isArray(field) ? field : [];
    return list.flatMap((written, index) => (typeof written === 'string' ? { key, written, path: [key, index] } : []));
  });
}

/** Checks the component paths of a manifest or marketplace entry. They are relative to the plugin's folder, `root`. */
export function* findBadPaths(value: Mapping, root: string, file: JsonFile, project: Project, prefix: KeyPath = []) {
  for (const { key, written, path } of componentsOf(value)) {
    const bad = (reason: string, suggestion: string): DiagnosticInit => ({
      ...file.locate([...prefix, ...path], written),
      description: `${quote(written)} ${reason}.`,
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
    else if (target !== undefined && project.isMissing(target)) {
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
