import { isUtf8 } from 'node:buffer';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be' | 'latin1';

export interface DecodedText {
  /** Without a byte-order mark, and with `\n` for every line end. */
  text: string;
  /** `latin1` stands for any legacy code page: it keeps ASCII and line numbers intact. */
  encoding: Encoding;
  hasBom: boolean;
  lineEnd: '\n' | '\r\n' | '\r';
}

/** How many bytes tell text from binary. Git looks at the same number. */
export const SNIFF_BYTES = 8000;

// UTF-32LE comes first, as its mark begins with that of UTF-16LE.
const BYTE_ORDER_MARKS: readonly [Encoding, number[]][] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

/** The one place where bytes become text. Never fails: ask `isBinary` first where that matters. */
export function decodeText(bytes: Uint8Array): DecodedText {
  const [marked, mark] = findMark(bytes) ?? [];
  const body = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).subarray(mark?.length ?? 0);
  const encoding = marked ?? unmarkedUtf16(body) ?? (isUtf8(body) ? 'utf-8' : 'latin1');
  const raw = decodeAs(encoding, body);
  const lineEnd = raw.includes('\r\n') ? '\r\n' : raw.includes('\r') && !raw.includes('\n') ? '\r' : '\n';
  return { text: lineEnd === '\n' ? raw : raw.replaceAll(lineEnd, '\n'), encoding, hasBom: !!mark, lineEnd };
}

export function isBinary(bytes: Uint8Array): boolean {
  return bytes.subarray(0, SNIFF_BYTES).includes(0) && !findMark(bytes) && !unmarkedUtf16(bytes);
}

function findMark(bytes: Uint8Array): [Encoding, number[]] | undefined {
  return BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte));
}

/** Source code in UTF-16 is mostly ASCII, so every second byte is zero. */
function unmarkedUtf16(bytes: Uint8Array): Encoding | undefined {
  const sample = bytes.subarray(0, SNIFF_BYTES);
  if (!sample.includes(0)) return undefined;
  const isAscii = (byte = 0): boolean => (byte >= 0x20 && byte < 0x7f) || (byte >= 9 && byte <= 13);
  let little = 0;
  let big = 0;
  for (let index = 0; index + 1 < sample.length; index += 2) {
    const [first, second] = [sample[index], sample[index + 1]];
    if (first === 0 && second === 0) return undefined;
    if (second === 0 && isAscii(first)) little++;
    if (first === 0 && isAscii(second)) big++;
  }
  if (Math.max(little, big) <= sample.length / 4) return undefined;
  return little > big ? 'utf-16le' : 'utf-16be';
}

function decodeAs(encoding: Encoding, body: Buffer): string {
  if (encoding === 'utf-8' || encoding === 'latin1') return body.toString(encoding);
  if (encoding === 'utf-16le' || encoding === 'utf-16be') return new TextDecoder(encoding).decode(body);
  let text = '';
  for (let offset = 0; offset + 4 <= body.length; offset += 4) {
    const point = encoding === 'utf-32le' ? body.readUInt32LE(offset) : body.readUInt32BE(offset);
    text += String.fromCodePoint(point <= 0x10ffff ? point : 0xfffd);
  }
  return text;
}

/** Returns a function from an offset in `text` to its line, counted from 1. */
export function lineLocator(text: string): (offset: number) => number {
  const starts = [0];
  for (let at = text.indexOf('\n'); at !== -1; at = text.indexOf('\n', at + 1)) starts.push(at + 1);
  return (offset) => {
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  };
}
