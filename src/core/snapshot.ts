import { chunks } from './collections.ts';
import { MAX_FILE_BYTES } from './limits.ts';
import { decodeText } from './text.ts';

export interface StoredFile {
  size: number;
  /** Only the first bytes, where `size` is over the limit that was asked for. */
  bytes: Uint8Array;
  /** Absent where the source keeps no such bit. */
  executable?: boolean;
}

/** Where files come from: a commit, a folder, or the parent of a sandboxed process. */
export interface FileSource {
  /** Every path, symlinks and submodules included, relative and with `/`. */
  list(): Promise<string[]>;
  /** Leaves out whatever is missing or not a regular file. Never follows a symlink. */
  read(paths: string[], maxBytes: number): Promise<Map<string, StoredFile>>;
  /** Downloads, in one request, those of `paths` that the source does not hold yet. */
  prefetch?(paths: readonly string[]): Promise<void>;
}

export const NO_FILES: FileSource = { list: async () => [], read: async () => new Map() };

/** How many files one request asks for. At the size limit, a batch still fits in the cache. */
export const READ_BATCH = 48;
const CACHE_BYTES = 64 * 1024 * 1024;

/** The files of one side of a change. Reads are lazy, so memory does not grow with the change. */
export class Snapshot {
  readonly #source: FileSource;
  readonly #cache = new Map<string, StoredFile | undefined>();
  #cachedBytes = 0;
  #paths: Promise<string[]> | undefined;

  constructor(source: FileSource) {
    this.#source = source;
  }

  paths(): Promise<string[]> {
    this.#paths ??= this.#source.list();
    return this.#paths;
  }

  /** Spares many later reads a fetch each. */
  async prefetch(paths: readonly string[]): Promise<void> {
    await this.#source.prefetch?.(paths);
  }

  /** One request for all of `paths`. Each request may cost a fetch, so prefer this to many single reads. */
  async files(paths: readonly string[], maxBytes = MAX_FILE_BYTES): Promise<Map<string, StoredFile>> {
    if (maxBytes !== MAX_FILE_BYTES) return this.#source.read([...paths], maxBytes);
    const found = new Map<string, StoredFile>();
    const unread = new Set<string>();
    for (const path of paths) {
      const file = this.#cache.get(path);
      if (file) found.set(path, file);
      else if (!this.#cache.has(path)) unread.add(path);
    }
    if (unread.size === 0) return found;
    const read = await this.#source.read([...unread], maxBytes);
    for (const path of unread) {
      const file = read.get(path);
      if (file) found.set(path, file);
      this.#remember(path, file);
    }
    return found;
  }

  /** Undefined if the file is missing, not a regular file, or over `maxBytes`. */
  async bytes(path: string, maxBytes = MAX_FILE_BYTES): Promise<Uint8Array | undefined> {
    const file = (await this.files([path], maxBytes)).get(path);
    return file && file.size <= maxBytes ? file.bytes : undefined;
  }

  async text(path: string): Promise<string | undefined> {
    const bytes = await this.bytes(path);
    return bytes && decodeText(bytes).text;
  }

  /** The text of each readable file, read in batches. */
  async *texts(paths: readonly string[]): AsyncGenerator<[path: string, text: string]> {
    for (const batch of chunks(paths, READ_BATCH)) {
      const files = await this.files(batch);
      for (const path of batch) {
        const file = files.get(path);
        if (file && file.size <= MAX_FILE_BYTES) yield [path, decodeText(file.bytes).text];
      }
    }
  }

  #remember(path: string, file: StoredFile | undefined): void {
    if (this.#cache.has(path)) return;
    this.#cache.set(path, file);
    this.#cachedBytes += file?.bytes.length ?? 0;
    for (const [oldest, evicted] of this.#cache) {
      if (this.#cachedBytes <= CACHE_BYTES) return;
      this.#cache.delete(oldest);
      this.#cachedBytes -= evicted?.bytes.length ?? 0;
    }
  }
}
