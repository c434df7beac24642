// Several rules read the same version of a file, and parsing it is most of their time.

import { Source } from './source.ts';

/** A tree takes some fifty times its text in memory, so only the first files of a large change are kept. */
const MAX_CACHED_CHARACTERS = 400_000;

const sources = new Map<string, Source[]>();
let cachedCharacters = 0;

export function parseCached(path: string, text: string): Source {
  const versions = sources.get(path) ?? [];
  const known = versions.find((source) => source.text === text);
  if (known) return known;
  const source = new Source(path, text);
  cachedCharacters += text.length;
  if (cachedCharacters <= MAX_CACHED_CHARACTERS) sources.set(path, [...versions, source]);
  return source;
}

export function clearParseCache(): void {
  sources.clear();
  cachedCharacters = 0;
}
