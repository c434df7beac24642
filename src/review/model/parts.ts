/** As much of a change as fits in one request. */
export interface Part {
  paths: string[];
  diff: string;
}

export interface FileExcerpt {
  path: string;
  heading: string;
  rows: readonly string[];
}

/** Packs excerpts, in their order, into parts of at most `maxBytes`. A file is split only if it fits in no part. */
export function packParts(excerpts: readonly FileExcerpt[], maxBytes: number): Part[] {
  const parts: Part[] = [];
  let used = Number.POSITIVE_INFINITY;
  for (const { path, heading, rows } of excerpts) {
    for (const piece of pieces(heading, rows, maxBytes)) {
      const size = Buffer.byteLength(piece);
      const last = parts.at(-1);
      if (last && used + size <= maxBytes) {
        last.paths.push(path);
        last.diff += piece;
        used += size;
      } else {
        parts.push({ paths: [path], diff: piece });
        used = size;
      }
    }
  }
  return parts;
}

function* pieces(heading: string, rows: readonly string[], maxBytes: number): Generator<string> {
  let piece = '';
  let size = Buffer.byteLength(heading);
  for (const row of rows) {
    const rowSize = Buffer.byteLength(row) + 1;
    if (piece && size + rowSize > maxBytes) {
      yield `${heading}\n${piece}\n`;
      [piece, size] = ['', Buffer.byteLength(heading)];
    }
    piece += `${row}\n`;
    size += rowSize;
  }
  if (piece) yield `${heading}\n${piece}\n`;
}
