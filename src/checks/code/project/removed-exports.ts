import type { Change, ChangedFile } from '../../../core/change.ts';
import type { CheckContext } from '../../../core/check.ts';
import { groupBy } from '../../../core/collections.ts';
import type { Diagnostic } from '../../../core/finding.ts';
import { createDiagnostic } from '../../../core/rule.ts';
import { plural } from '../../../core/words.ts';
import { languageOf } from '../languages.ts';
import { quote } from '../rule.ts';
import { removedExport } from '../rules/project.ts';
import { exportsOf } from './exports.ts';
import { scanImports } from './imports.ts';
import { changedModules, isModule, isRealImport, moduleTexts, resolverFor, sourceOf } from './project.ts';

const MAX_IMPORTERS_READ = 10_000;

interface Break {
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
  const removed = file.hunks.flatMap(({ baseStart, baseCount }) =>
    lines.slice(baseStart - 1, baseStart - 1 + baseCount),
  );
  // Most edits remove only indented code. An entry of a list of exports is indented too, but is a bare name.
  if (!isGone && !removed.some((line) => /^\S|^\s+(?:type )?[\w$]+(?:(?: as |: )[\w$]+)?,?$/.test(line))) return [];
  const after = isGone ? new Set<string>() : exportsOf(sourceOf(file.path, (await change.head.text(file.path)) ?? ''));
  const before = after && exportsOf(sourceOf(file.basePath ?? file.path, base));
  return [...(before ?? [])].filter((name) => !after?.has(name));
}

export async function findRemovedExports(change: Change, context: CheckContext): Promise<Diagnostic[]> {
  const files = changedModules(change).filter(({ basePath }) => basePath !== undefined);
  const removed = await context.eachFile(files, (file) => removedNames(change, file));
  const losers = new Map(files.filter(({ path }) => removed.get(path)?.length).map((file) => [file.basePath, file]));
  if (losers.size === 0) return [];

  const [paths, resolver] = [await change.head.paths(), await resolverFor(change)];
  const present = new Set(paths);
  const atHead = await resolverFor({ ...change, files: [] });
  const languages = new Set([...losers.values()].map(({ path }) => languageOf(path)));
  const wanted = new Set([...removed.values()].flat());
  const candidates = paths
    .filter((path) => isModule(path) && languages.has(languageOf(path)))
    .slice(0, MAX_IMPORTERS_READ);
  const breaks: Break[] = [];
  for await (const [importer, text] of moduleTexts(change, candidates)) {
    for (const found of scanImports(importer, text)) {
      if (!found.names.some((name) => wanted.has(name))) continue;
      // Another file may have taken the place of a deleted one, as when `.js` becomes `.ts`.
      const target =
        (await atHead.resolve(importer, found.specifier)) ?? (await resolver.resolve(importer, found.specifier));
      const file = losers.get(target);
      const isSubmodule = (name: string): boolean =>
        [`${name}.py`, `${name}/__init__.py`].some(
          (path) => present.has(target?.replace(/__init__\.py$/, path) ?? '') && target?.endsWith('__init__.py'),
        );
      const names = found.names.filter((name) => file && removed.get(file.path)?.includes(name) && !isSubmodule(name));
      if (!file || names.length === 0 || !isRealImport(sourceOf(importer, text), found)) continue;
      breaks.push(...names.map((name) => ({ file, name, importer, line: found.line })));
    }
  }
  const groups = groupBy(breaks, ({ file, name }) => `${file.path}\0${file.status === 'modified' ? name : ''}`);
  return Promise.all(
    [...groups.values()].flatMap(([first, ...others]) => (first ? describe(change, first, others) : [])),
  );
}

/** It is reported where the name was removed, as that line is part of the change. A deleted file has no line. */
async function describe(change: Change, { file, name, importer, line }: Break, others: Break[]): Promise<Diagnostic> {
  const lines = ((await change.base.text(file.basePath ?? '')) ?? '').split('\n');
  const hunk = file.hunks.find(({ baseStart, baseCount }) =>
    lines.slice(baseStart - 1, baseStart - 1 + baseCount).some((text) => text.includes(name)),
  );
  const otherFiles = new Set(others.map((other) => other.importer).filter((path) => path !== importer)).size;
  const users = `\`${importer}:${line}\`${otherFiles > 0 ? ` and ${plural(otherFiles, 'other file')} still import` : ' still imports'}`;
  const isInPlace = file.status === 'modified' && (await change.head.text(file.path))?.trim();
  return createDiagnostic(removedExport, {
    ...(isInPlace ? { file: file.path, line: Math.max(1, hunk?.headStart ?? 1) } : { file: importer, line }),
    identity: `${file.basePath} ${name}`,
    description: `${quote(name)} is gone from \`${file.basePath}\`, but ${users} it from there, and will fail.`,
    suggestion: 'Update the import, or keep the export.',
  });
}
