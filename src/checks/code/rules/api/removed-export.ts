import type { Change, ChangedFile, Hunk } from '../../../../core/change.ts';
import { groupBy } from '../../../../core/collections.ts';
import { plural } from '../../../../core/words.ts';
import { withinCap } from '../../../caps.ts';
import { languageOf } from '../../languages.ts';
import { exportsOf } from '../../project/exports.ts';
import { scanImports } from '../../project/imports.ts';
import { isModule, isRealImport, moduleTexts, resolverFor } from '../../project/project.ts';
import { shop } from '../../project/samples.ts';
import { type CodeRule, defineRule, quote, type WholeChange } from '../../rule.ts';
import { parseCached } from '../../syntax/cache.ts';

const ID = 'api/removed-export';
const MAX_IMPORTERS_READ = 100_000;

const linesOf = (lines: string[], { baseStart, baseCount }: Hunk) =>
  lines.slice(baseStart - 1, baseStart - 1 + baseCount);

interface BrokenImport {
  file: ChangedFile;
  name: string;
  importer: string;
  line: number;
}

/** The names that a file's old path no longer offers. */
async function removedNames(change: Change, file: ChangedFile): Promise<string[]> {
  const base = (await change.base.text(file.basePath ?? '')) ?? '';
  const isGone = file.status !== 'modified';
  const lines = base.split('\n');
  const removed = file.hunks.flatMap((hunk) => linesOf(lines, hunk));
  // Most edits remove only indented code. An entry of a list of exports is indented too, but is a bare name.
  if (!isGone && !removed.some((line) => /^\S|^\s+(?:type )?[\w$]+(?:(?: as |: )[\w$]+)?,?$/.test(line))) return [];
  const after = isGone
    ? new Set<string>()
    : exportsOf(parseCached(file.path, (await change.head.text(file.path)) ?? ''));
  const before = after && exportsOf(parseCached(file.basePath ?? file.path, base));
  return [...(before ?? [])].filter((name) => !after?.has(name));
}

/** Reports at the removal, which is part of the change, or at the import if the file is gone. */
async function describe(change: Change, { file, name, importer, line }: BrokenImport, others: BrokenImport[]) {
  const lines = ((await change.base.text(file.basePath ?? '')) ?? '').split('\n');
  const hunk = file.hunks.find((other) => linesOf(lines, other).some((text) => text.includes(name)));
  const otherFiles = new Set(others.map((other) => other.importer).filter((path) => path !== importer)).size;
  const users = `\`${importer}:${line}\`${otherFiles > 0 ? ` and ${plural(otherFiles, 'other file')} still import` : ' still imports'}`;
  const isInPlace = file.status === 'modified' && (await change.head.text(file.path))?.trim();
  return {
    ...(isInPlace ? { file: file.path, line: Math.max(1, hunk?.headStart ?? 1) } : { file: importer, line }),
    identity: `${file.basePath} ${name}`,
    description: `${quote(name)} is gone from \`${file.basePath}\`, but ${users} it from there, and will fail.`,
    suggestion: 'Update the import, or keep the export.',
  };
}

export const removedExport = defineRule<CodeRule<WholeChange>>({
  id: ID,
  severity: 'high',
  confidence: 'high',
  summary: 'An export was removed while another file still imports it',
  explanation:
    'Covers ES modules, CommonJS and Python, with relative imports and the `paths` of the nearest `tsconfig.json`. A module with `export *` or `import *` is left alone.',
  samples: {
    failing: [
      { ...shop.js({ 'prices.js': 'export const vat = 0.2;\n' }), line: 1 },
      { ...shop.js({}), line: 1 },
      { ...shop.py('def vat(): ...\n'), line: 1 },
    ],
    passing: [
      shop.js({ 'prices.js': 'const vat = 0.2;\nexport { vat as tax };\n' }),
      shop.js({ 'prices.ts': 'export const tax: number = 0.2;\n' }),
      shop.py('from shop.rates import tax\n'),
    ],
  },

  async find({ change, eachFile }) {
    const files = change.files.filter(({ path, basePath, exclusion }) => !exclusion && basePath && isModule(path));
    const removed = await eachFile(files, (file) => removedNames(change, file));
    const shrunk = new Map(files.filter(({ path }) => removed.get(path)?.length).map((file) => [file.basePath, file]));
    if (shrunk.size === 0) return [];

    const [paths, resolver] = [await change.head.paths(), await resolverFor(change)];
    const present = new Set(paths);
    const atHead = await resolverFor({ ...change, files: [] });
    const languages = new Set([...shrunk.values()].map(({ path }) => languageOf(path)));
    const wanted = new Set([...removed.values()].flat());
    // The files nearest to the removal come first, in case the cap is reached.
    const folders = [...new Set([...shrunk.values()].map(({ path }) => path.slice(0, path.indexOf('/') + 1)))];
    const modules = paths.filter((path) => isModule(path) && languages.has(languageOf(path)));
    const isNear = (path: string): boolean => folders.some((folder) => path.startsWith(folder));
    const candidates = withinCap(
      modules.length > MAX_IMPORTERS_READ
        ? [...modules.filter(isNear), ...modules.filter((path) => !isNear(path))]
        : modules,
      MAX_IMPORTERS_READ,
      ID,
      `The search for imports of a removed export stopped after ${plural(MAX_IMPORTERS_READ, 'file')}.`,
    );
    const broken: BrokenImport[] = [];
    for await (const [importer, text] of moduleTexts(change, candidates, ID)) {
      for (const found of scanImports(importer, text)) {
        if (!found.names.some((name) => wanted.has(name))) continue;
        // Another file may have taken the place of a deleted one, as when `.js` becomes `.ts`.
        const target =
          (await atHead.resolve(importer, found.specifier)) ?? (await resolver.resolve(importer, found.specifier));
        const file = shrunk.get(target);
        const folder = target?.endsWith('__init__.py') ? target.slice(0, -'__init__.py'.length) : undefined;
        const isSubmodule = (name: string): boolean =>
          folder !== undefined && (present.has(`${folder}${name}.py`) || present.has(`${folder}${name}/__init__.py`));
        const gone = (file && removed.get(file.path)) ?? [];
        const names = found.names.filter((name) => gone.includes(name) && !isSubmodule(name));
        if (!file || names.length === 0 || !isRealImport(parseCached(importer, text), found)) continue;
        broken.push(...names.map((name) => ({ file, name, importer, line: found.line })));
      }
    }
    const groups = groupBy(broken, ({ file, name }) => `${file.path}\0${file.status === 'modified' ? name : ''}`);
    return Promise.all(
      [...groups.values()].flatMap(([first, ...others]) => (first ? describe(change, first, others) : [])),
    );
  },
});
