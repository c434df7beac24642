import { describeType, isMapping, type KeyPath, type Mapping, quote, textOf } from '../../data.ts';
import type { JsonFile, Project } from '../../file.ts';
import { COMPONENT_FIELDS, MANIFEST_FIELDS } from '../../names.ts';
import {
  ADVICE,
  type Definition,
  ERROR,
  type FileRule,
  HINT,
  jsonRule,
  type Problem,
  type Problems,
  WARNING,
} from '../../rule.ts';
import { hook, json, manifest, skill } from '../../samples.ts';
import { inside, resolvePath } from '../../tree.ts';
import { misspellingOf } from '../common/frontmatter.ts';

export const KEBAB_CASE = /^[a-z\d]+(?:-[a-z\d]+)*$/;
const SEMVER = /^\d+\.\d+\.\d+(?:-[\w.-]+)?(?:\+[\w.-]+)?$/;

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

/** A rule for a file in Claude Code's format whose top level is an object. */
export function objectRule(
  kind: 'manifest' | 'marketplace',
  definition: Definition,
  find: (value: Mapping, file: JsonFile, project: Project) => Problems,
): FileRule {
  return jsonRule([kind], definition, (file, project) => {
    const { value, error } = file.json;
    return file.client === 'claude' && !error ? find(isMapping(value) ? value : {}, file, project) : [];
  });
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
export function* findWrongTypes(value: Mapping, file: JsonFile, path: KeyPath = []): Iterable<Problem> {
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

function componentsOf(value: Mapping): Component[] {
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
): Iterable<Problem> {
  for (const { key, written, path } of componentsOf(value)) {
    const bad = (fault: string, suggestion: string): Problem => ({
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

const defaultHooks = json('hooks/hooks.json', { hooks: hook() });

export const manifestRules: FileRule[] = [
  objectRule(
    'manifest',
    {
      id: 'plugin/invalid-manifest',
      ...ERROR,
      summary: 'A manifest has no usable name, or a field of the wrong type',
      explanation: 'Only `name` is required. One that is not kebab-case is a warning, unless it holds a space.',
      failing: manifest({ author: 'Acme' }),
      passing: manifest({ author: { name: 'Acme' } }),
    },
    function* (value, file) {
      yield* findWrongTypes(value, file);
      const { name } = value;
      if (name === undefined || name === '')
        yield {
          ...at(file, ['name']),
          description: 'The manifest has no `name`, so the plugin does not load.',
          suggestion: 'Add a kebab-case `name`.',
        };
      else if (typeof name === 'string' && !KEBAB_CASE.test(name)) {
        const isRefused = /\s/.test(name);
        yield {
          ...at(file, ['name'], name),
          ...(isRefused ? ERROR : WARNING),
          description: `The name ${quote(name)} is not kebab-case, ${isRefused ? 'so the plugin does not load' : 'which some marketplaces refuse'}.`,
          suggestion: 'Use lower-case letters, digits and hyphens. `displayName` takes any text.',
        };
      }
    },
  ),

  objectRule(
    'manifest',
    {
      id: 'plugin/unknown-field',
      ...WARNING,
      summary: 'A manifest field is misspelt',
      explanation: 'Unknown fields are harmless, so only one that resembles a real field is reported.',
      failing: manifest({ mcp_servers: {} }),
      passing: manifest({ category: 'writing' }),
    },
    (value, file) =>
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
  ),

  objectRule(
    'manifest',
    {
      id: 'plugin/bad-path',
      ...ERROR,
      summary: 'A component path is dead, or has the wrong form',
      explanation: 'Paths start with `./` and stay inside the plugin, and `agents` lists files.',
      failing: manifest({ skills: './skill' }),
      passing: { ...manifest({ skills: './skills' }), ...skill() },
    },
    (value, file, project) => findBadPaths(value, file.home, file, project),
  ),

  objectRule(
    'manifest',
    {
      id: 'plugin/duplicate-hooks',
      ...ERROR,
      fixable: true,
      summary: 'A manifest names the default hooks file',
      explanation:
        '`hooks/hooks.json` is loaded anyway, and the duplicate makes the hooks fail to load. The fix removes the field.',
      failing: { ...manifest({ hooks: './hooks/hooks.json' }), ...defaultHooks },
      passing: { ...manifest(), ...defaultHooks },
    },
    function* (value, file, { tree }) {
      const standard = inside(file.home, 'hooks/hooks.json');
      const duplicate = componentsOf(value).find(
        ({ key, written }) => key === 'hooks' && resolvePath(file.home, written) === standard,
      );
      if (!duplicate || !tree.hasFile(standard)) return;
      yield {
        ...at(file, duplicate.path),
        description:
          "`hooks/hooks.json` is loaded by default. Naming it again is a duplicate, and the plugin's hooks fail to load.",
        suggestion: 'Remove it from `hooks`.',
        fix: [value.hooks].flat().length === 1 ? file.json.withoutKey('hooks') : undefined,
      };
    },
  ),

  objectRule(
    'manifest',
    {
      id: 'plugin/misplaced-component',
      ...ERROR,
      summary: 'Components are inside `.claude-plugin/`',
      explanation: "Only manifests belong there. Components are looked for in the plugin's root.",
      failing: { ...manifest(), ...skill({}, undefined, '.claude-plugin/skills/digest') },
      passing: { ...manifest(), ...skill() },
    },
    (_value, file, { tree }) =>
      ['skills', 'commands', 'agents', 'hooks']
        .filter(
          (name) =>
            tree.hasFolder(inside(file.home, `.claude-plugin/${name}`)) &&
            !tree.has(inside(file.home, name)) &&
            !file.text.includes(`.claude-plugin/${name}`),
        )
        .map((name) => ({
          line: 1,
          identity: name,
          description: `\`.claude-plugin/${name}/\` is never loaded.`,
          suggestion: `Move \`${name}/\` up to the plugin's root.`,
        })),
  ),

  objectRule(
    'manifest',
    {
      id: 'plugin/version',
      ...ADVICE,
      summary: 'A version is not semantic, or differs from `package.json`',
      explanation: "Users get an update only when the manifest's version changes.",
      failing: { ...manifest({ version: '1.0.0' }), ...json('package.json', { version: '1.1.0' }) },
      passing: manifest({ version: '1.0.0' }),
    },
    async (value, file, { snapshot, tree }) => {
      const version = textOf(value.version);
      if (!version) return [];
      const place = () => at(file, ['version']);
      if (!SEMVER.test(version))
        return [
          {
            ...place(),
            description: `${quote(version)} is not a semantic version, so version ranges cannot match it.`,
            suggestion: 'Write it as `1.2.3`.',
          },
        ];
      const sibling = inside(file.home, 'package.json');
      const packaged = tree.hasFile(sibling)
        ? /"version"\s*:\s*"([^"]+)"/.exec((await snapshot.text(sibling)) ?? '')?.[1]
        : undefined;
      if (!packaged || packaged === version) return [];
      return [
        {
          ...place(),
          ...HINT,
          description: `The manifest says ${quote(version)}, but \`package.json\` says ${quote(packaged)}.`,
          suggestion: 'Release them together, as updates follow the manifest.',
        },
      ];
    },
  ),
];
