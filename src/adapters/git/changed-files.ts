import type { Change, ChangedFile, Exclusion } from '../../core/change.ts';
import { isTrusted } from '../../core/change.ts';
import { hasGeneratedHeader, hasScriptExtension, isScript, isSource, pathClassifier } from '../../core/classify.ts';
import { chunks, compareText } from '../../core/collections.ts';
import { MAX_FILE_BYTES, MAX_FILES } from '../../core/limits.ts';
import { READ_BATCH, type StoredFile } from '../../core/snapshot.ts';
import { decodeText, isBinary } from '../../core/text.ts';
import { diffTexts, type TextPair } from './hunks.ts';
import { type DiffEntry, SUBMODULE_MODE, SYMLINK_MODE } from './raw-diff.ts';

type Sides = Pick<Change, 'base' | 'head' | 'isAuthorTrusted'>;

interface Options {
  ignore: readonly string[];
  /** Called once with the entries whose content is needed, so that it can be fetched in one request. */
  prefetch?(entries: DiffEntry[]): Promise<unknown>;
}

/** Turns a raw diff into changed files: what each one is, whether it is reviewed, and its hunks. */
export async function describeFiles(entries: DiffEntry[], sides: Sides, options: Options): Promise<ChangedFile[]> {
  // From the base, so that a change cannot declare its own files generated.
  const classify = pathClassifier(options.ignore, (await sides.base.text('.gitattributes')) ?? '');
  const described = entries.map((entry) => ({ entry, file: fromEntry(entry, classify) }));
  const revokeUntrusted = async (files: readonly ChangedFile[]): Promise<void> => {
    const added = files.filter(({ addedExclusion, exclusion }) => addedExclusion && addedExclusion === exclusion);
    if (added.length === 0 || (await isTrusted(sides))) return;
    for (const file of added) file.exclusion = file.isLarge ? 'too-large' : undefined;
  };
  await revokeUntrusted(described.map(({ file }) => file));

  // A file that moves out of an unreviewed place is read although its content is the same.
  const toRead = described
    .filter(({ entry, file }) => !isUnread(file.exclusion) && (entry.base?.oid !== entry.head?.oid || !file.basePath))
    .sort((a, b) => readingOrder(a.file) - readingOrder(b.file));
  for (const { file } of toRead.splice(MAX_FILES)) {
    if (file.status !== 'deleted') file.exclusion ??= 'too-many-files';
  }

  await options.prefetch?.(toRead.map(({ entry }) => entry));
  for (const batch of chunks(toRead, READ_BATCH)) {
    const files = batch.map(({ file }) => file);
    await readContents(files, sides);
    await revokeUntrusted(files);
  }
  return described.map(({ file }) => file).sort((a, b) => compareText(a.path, b.path));
}

function fromEntry({ base, head }: DiffEntry, classify: (path: string) => Exclusion | undefined): ChangedFile {
  const { path = '', mode } = head ?? base ?? {};
  const exclusion = mode === SYMLINK_MODE ? 'symlink' : mode === SUBMODULE_MODE ? 'submodule' : classify(path);
  // Otherwise code could be added in an excluded folder or as data, and then moved into place.
  const wasUnread = base && (classify(base.path) || (!isSource(base.path) && isSource(path)));
  const leavesExclusion = base?.path !== path && !exclusion && wasUnread;
  const basePath = leavesExclusion ? undefined : base?.path;
  const status = !head ? 'deleted' : !basePath ? 'added' : basePath === path ? 'modified' : 'renamed';
  const isAdded = head && exclusion && mayHideCode(path, exclusion) && !(base && classify(base.path));
  const addedExclusion = isAdded ? exclusion : undefined;
  return { path, basePath, status, exclusion, addedExclusion, readable: false, plainDiff: false, hunks: [] };
}

/** The config's `ignore` is the maintainers' own choice, and nothing runs a lock file, a snapshot or a source map. */
function mayHideCode(path: string, exclusion: Exclusion): boolean {
  if (exclusion === 'lock') return path.startsWith('.github/');
  return (exclusion === 'generated' || exclusion === 'vendored') && !/\.(?:snap|map)$/i.test(path);
}

function isUnread(exclusion: Exclusion | undefined): boolean {
  return exclusion === 'ignored' || exclusion === 'symlink' || exclusion === 'submodule';
}

/** Source comes first, so that neither data nor a vendored tree can push it past the limit. */
function readingOrder(file: ChangedFile): number {
  if (file.status === 'deleted') return 3;
  return file.exclusion ? 2 : Number(!isSource(file.path));
}

async function readContents(files: ChangedFile[], sides: Sides): Promise<void> {
  const [bases, heads] = await Promise.all([
    sides.base.files(files.flatMap((file) => file.basePath ?? [])),
    sides.head.files(files.flatMap((file) => (file.status === 'deleted' ? [] : file.path))),
  ]);
  const pairs: TextPair[] = [];
  for (const file of files) {
    const base = contentOf(file.path, file.basePath === undefined ? undefined : bases.get(file.basePath));
    let head = file.status === 'deleted' ? undefined : contentOf(file.path, heads.get(file.path));
    // A script still runs when a comment full of NUL bytes makes it look binary.
    if (head?.binary && !base?.binary && hasScriptExtension(file.path) && !(await isTrusted(sides)))
      head = contentOf(file.path, heads.get(file.path), true);
    const content = head ?? base;
    // A header that this change adds to an existing file does not take it out of review.
    const isGenerated = content?.generated && (base?.generated ?? true);
    if (head?.generated && !base && !file.exclusion) file.addedExclusion = 'generated';
    if (content?.binary) Object.assign(file, { exclusion: 'binary', addedExclusion: undefined });
    else if (isGenerated) file.exclusion ??= 'generated';
    else if (head?.tooLarge) file.exclusion ??= 'too-large';
    file.isLarge = head?.tooLarge && !head.binary;
    file.readable = content?.text !== undefined;
    file.plainDiff = (head?.plain ?? false) && (base?.plain ?? true);
    pairs.push(file.readable ? [base?.text ?? '', head?.text ?? ''] : ['', '']);
  }
  const hunks = await diffTexts(pairs);
  for (const [index, file] of files.entries()) file.hunks = hunks[index] ?? [];
}

interface Content {
  text: string | undefined;
  binary: boolean;
  generated: boolean;
  tooLarge: boolean;
  plain: boolean;
}

function contentOf(path: string, stored: StoredFile | undefined, isText = false): Content | undefined {
  if (!stored) return undefined;
  const { text, encoding, lineEnd } = decodeText(stored.bytes);
  const hasNul = isBinary(stored.bytes);
  const binary = hasNul && !isText && !isScript(path, text);
  const tooLarge = stored.size > MAX_FILE_BYTES;
  return {
    text: binary || tooLarge ? undefined : text,
    binary,
    generated: !binary && hasGeneratedHeader(text),
    tooLarge,
    plain: !hasNul && lineEnd !== '\r' && (encoding === 'utf-8' || encoding === 'latin1'),
  };
}
