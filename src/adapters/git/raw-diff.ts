export interface TreeEntry {
  path: string;
  mode: string;
  oid: string;
}

/** One changed path. A rename has both sides, with different paths. */
export interface DiffEntry {
  base?: TreeEntry;
  head?: TreeEntry;
}

export const SYMLINK_MODE = '120000';
export const SUBMODULE_MODE = '160000';

export function isRegularFile(entry: TreeEntry | undefined): entry is TreeEntry {
  return entry?.mode.startsWith('100') ?? false;
}

/** Flags that pin down everything in a raw diff that a user's git config could alter. */
export const RAW_DIFF_FLAGS = [
  '--raw',
  '-z',
  '--no-abbrev',
  '--no-relative',
  '--no-color',
  '--no-ext-diff',
  '--no-textconv',
  '--ignore-submodules=dirty',
  '-l2000',
];

/** Reads the fields of `git diff --raw -z`. */
export function parseRawDiff(fields: readonly string[]): DiffEntry[] {
  const entries: DiffEntry[] = [];
  const side = (path: string, mode = '', oid = ''): TreeEntry | undefined =>
    Number(mode) === 0 ? undefined : { path, mode, oid };
  for (let index = 0; index < fields.length; ) {
    const [baseMode, headMode, baseOid, headOid, status] = (fields[index++] ?? '').slice(1).split(' ');
    const basePath = fields[index++] ?? '';
    const headPath = status?.startsWith('R') ? (fields[index++] ?? '') : basePath;
    entries.push({ base: side(basePath, baseMode, baseOid), head: side(headPath, headMode, headOid) });
  }
  return entries;
}
