import { readdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { extensionOf } from '../../../core/paths.ts';
import { decodeSource } from '../cpp/lexer.ts';
import { readOperatorFile } from '../operator-file.ts';
import { isCpp } from '../paths.ts';
import { isList, type Scanner } from '../source/scan.ts';
import { type HookList, listInSource } from './formats.ts';

/** Stops a mistaken path, such as a home folder, from being read whole. */
const MAX_ENTRIES = 50_000;

/** The hooks and patches in another extension's checkout. Throws the reason if there are none. */
export async function readSourceTree(root: string, scanner: Scanner): Promise<HookList> {
  const paths = await filesUnder(root);
  const projects = paths.filter((path) => extensionOf(basename(path)) === 'vcxproj');
  const owner = projects.length === 1 ? basename(projects[0] ?? '', '.vcxproj') : basename(root);
  const lists: HookList['hooks'][] = [];
  for (const path of paths.filter((path) => isCpp(basename(path)))) {
    const text = decodeSource(await readOperatorFile(path));
    if (!scanner.mentionsHooks(text)) continue;
    const source = scanner.scan(path, text);
    // A checkout can hold lists of other extensions' hooks, which must not count as its own.
    if (!isList(source, 2)) lists.push(listInSource(source).hooks);
  }
  const hooks = lists.flat().map((hook) => ({ ...hook, owner }));
  if (hooks.length === 0)
    throw new Error('no C++ file in that folder defines one. Other macro names need `syringe.aliases`');
  return { hooks, unreadLines: [] };
}

/** Follows no symlink, and enters no hidden folder. */
async function filesUnder(root: string): Promise<string[]> {
  const folders = [root];
  const files: string[] = [];
  for (const folder of folders) {
    for (const entry of await readdir(folder, { withFileTypes: true })) {
      if (entry.isFile()) files.push(join(folder, entry.name));
      else if (entry.isDirectory() && !entry.name.startsWith('.')) folders.push(join(folder, entry.name));
    }
    if (folders.length + files.length > MAX_ENTRIES) throw new Error('the folder is too large to be one extension');
  }
  return files.sort();
}
