import type { Fix } from '../../core/finding.ts';
import { decodeText, type Encoding } from '../../core/text.ts';

export interface FixedBytes<F extends Fix> {
  bytes: Buffer;
  /** In file order. A fix is left out if it overlaps an earlier one, is out of range, or the encoding cannot hold it. */
  applied: F[];
}

interface Line {
  content: Buffer;
  /** Absent on the last line. */
  end?: Buffer;
}

/** Applies fixes to a file's bytes. Other lines stay byte for byte, and new ones take the encoding and ends of the old. */
export function fixBytes<F extends Fix>(original: Uint8Array, fixes: readonly F[]): FixedBytes<F> {
  const { text, encoding, hasBom, lineEnd } = decodeText(original);
  const mark = encode(hasBom ? '\ufeff' : '', encoding);
  const lines = splitLines(Buffer.from(original).subarray(mark.length), encoding, lineEnd === '\r');
  const decoded = text.split('\n');
  const usualEnd = encode(lineEnd, encoding);

  const applied: F[] = [];
  const runs: Line[][] = [];
  let done = 0;
  for (const fix of fixes.toSorted((a, b) => a.line - b.line)) {
    if (fix.line <= done || fix.endLine < fix.line || fix.endLine > lines.length) continue;
    const old = lines.slice(fix.line - 1, fix.endLine);
    // A fix repeats decoded text, so it would spoil any bytes that did not decode.
    const isIntact = old.every(({ content }, at) => content.equals(encode(decoded[fix.line - 1 + at] ?? '', encoding)));
    if (!isIntact || (encoding === 'latin1' && /[\u0100-\uffff]/.test(fix.lines.join('')))) continue;
    const replacement = fix.lines.map((line, at) => ({
      content: encode(line, encoding),
      end: (old[at] ?? old.at(-1))?.end,
    }));
    runs.push(lines.slice(done, fix.line - 1), replacement);
    applied.push(fix);
    done = fix.endLine;
  }

  const result = [...runs.flat(), ...lines.slice(done)];
  const parts = result.flatMap(({ content, end }, at) =>
    at < result.length - 1 ? [content, end ?? usualEnd] : [content],
  );
  const dropsMark = encoding === 'utf-8' && applied.some((fix) => fix.dropBom);
  return { bytes: Buffer.concat(dropsMark ? parts : [mark, ...parts]), applied };
}

/** Splits where `decodeText` sees a line end, so that line numbers agree. */
function splitLines(body: Buffer, encoding: Encoding, endsWithCr: boolean): Line[] {
  const cr = encode('\r', encoding);
  const last = endsWithCr ? cr : encode('\n', encoding);
  const width = cr.length;
  const lines: Line[] = [];
  let start = 0;
  for (let at = body.indexOf(last); at !== -1; at = body.indexOf(last, at + 1)) {
    if (at % width !== 0) continue;
    const cut = at > start && body.subarray(at - width, at).equals(cr) ? at - width : at;
    lines.push({ content: body.subarray(start, cut), end: body.subarray(cut, at + width) });
    start = at + width;
  }
  return [...lines, { content: body.subarray(start) }];
}

function encode(text: string, encoding: Encoding): Buffer {
  if (encoding === 'utf-16be') return Buffer.from(text, 'utf-16le').swap16();
  if (encoding !== 'utf-32le' && encoding !== 'utf-32be') return Buffer.from(text, encoding);
  const points = [...text];
  const bytes = Buffer.alloc(points.length * 4);
  for (const [at, point] of points.entries()) bytes.writeUInt32LE(point.codePointAt(0) ?? 0, at * 4);
  return encoding === 'utf-32be' ? bytes.swap32() : bytes;
}
