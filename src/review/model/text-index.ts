import { isScript } from '../../core/classify.ts';
import { chunks } from '../../core/collections.ts';
import { extensionOf } from '../../core/paths.ts';
import type { Snapshot, StoredFile } from '../../core/snapshot.ts';
import { decodeText, isBinary } from '../../core/text.ts';

export const MAX_TEXT_BYTES = 2 * 1024 * 1024;

/** Why a file cannot be searched. */
export type Gap = 'too large' | 'unreadable' | 'not reached';

const BATCH = 400;
/** Finding one bad file in a batch takes ten failed reads. An outage must not be retried for every file. */
const MAX_FAILED_READS = 40;
const TIME_LIMIT_MS = 60_000;

// Told by name, so that a blobless cache does not download them only to find that they are binary.
const BINARY_EXTENSIONS = new Set(
  `png jpg jpeg gif webp avif ico icns bmp tif tiff psd mp3 mp4 mov avi webm ogg wav flac woff woff2 ttf otf eot zip gz tgz
  bz2 xz zst 7z rar jar war whl exe dll so dylib class pyc wasm`.split(/\s+/),
);

/** Undefined for a binary file. */
export function textOf(path: string, { bytes }: StoredFile): string | undefined {
  const { text } = decodeText(bytes);
  return isBinary(bytes) && !isScript(path, text) ? undefined : text;
}

/**
 * Keeps a Bloom filter of each file's trigrams, so that only the first search reads the whole tree.
 * `git grep` cannot serve: it does not decode UTF-16, and it fails on a blob that the cache lacks.
 */
export class TextIndex {
  readonly #files: Snapshot;
  readonly #entries = new Map<string, Uint8Array | Gap | 'binary'>();
  #lastUpdate: Promise<void> = Promise.resolve();

  constructor(files: Snapshot) {
    this.#files = files;
  }

  /** Those of `paths` that may hold `text`, and those of which nothing can be said. */
  async lookUp(text: string, paths: readonly string[]): Promise<{ candidates: string[]; gaps: Map<string, Gap> }> {
    const textual = paths.filter((path) => !BINARY_EXTENSIONS.has(extensionOf(path)));
    // Passes search side by side, and each file is to be read once.
    const deadline = Date.now() + TIME_LIMIT_MS;
    this.#lastUpdate = this.#lastUpdate.then(() => this.#add(textual, deadline));
    await this.#lastUpdate;

    const wanted = Array.from({ length: Math.max(0, text.length - 2) }, (_, index) => trigramAt(text, index));
    const candidates: string[] = [];
    const gaps = new Map<string, Gap>();
    for (const path of textual) {
      const entry = this.#entries.get(path) ?? 'not reached';
      if (typeof entry !== 'string') {
        if (wanted.every((hash) => hasBit(entry, hash))) candidates.push(path);
      } else if (entry !== 'binary') gaps.set(path, entry);
    }
    return { candidates, gaps };
  }

  async #add(paths: readonly string[], deadline: number): Promise<void> {
    const unread = paths.filter((path) => !this.#entries.has(path));
    if (unread.length === 0 || Date.now() > deadline) return;
    // If this fails, each batch fetches its own files, and so narrows the failure down.
    await this.#files.prefetch(unread).catch(() => {});
    const pending = [...chunks(unread, BATCH)];
    let failures = 0;
    for (let batch = pending.shift(); batch; batch = pending.shift()) {
      const stored = await this.#files.files(batch, MAX_TEXT_BYTES).catch(() => undefined);
      if (!stored) failures++;
      if (!stored && batch.length > 1) pending.push(...chunks(batch, Math.ceil(batch.length / 2)));
      else for (const path of batch) this.#entries.set(path, entryFor(path, stored?.get(path)));
      if (failures >= MAX_FAILED_READS || Date.now() > deadline) return;
    }
  }
}

function entryFor(path: string, file: StoredFile | undefined): Uint8Array | Gap | 'binary' {
  if (!file) return 'unreadable';
  const text = textOf(path, file);
  if (text === undefined) return 'binary';
  if (file.size > MAX_TEXT_BYTES) return 'too large';
  // A power of two, with about one bit for each character.
  const filter = new Uint8Array(2 ** Math.max(5, Math.round(Math.log2(text.length / 8 + 1))));
  for (let index = 0; index + 2 < text.length; index++) {
    const hash = trigramAt(text, index);
    const at = (hash >>> 3) & (filter.length - 1);
    filter[at] = (filter[at] ?? 0) | (1 << (hash & 7));
  }
  return filter;
}

function hasBit(filter: Uint8Array, hash: number): boolean {
  return ((filter[(hash >>> 3) & (filter.length - 1)] ?? 0) & (1 << (hash & 7))) !== 0;
}

function trigramAt(text: string, index: number): number {
  const packed = (text.charCodeAt(index) << 16) ^ (text.charCodeAt(index + 1) << 8) ^ text.charCodeAt(index + 2);
  return Math.imul(packed, 0x9e3779b1) >>> 10;
}
