import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SAMPLE_LISTING } from '../../src/checks/syringe/rule.ts';
import type { Sample } from '../../src/core/rule.ts';
import { tempDir } from './repo.ts';

export const IMAGE_BASE = 0x400000;
export const TEXT = 0x401000;
const ALIGNMENT = 0x200;

/** Each line of a listing is `ADDRESS: BYTES  text`. */
export function listingLines(listing: string) {
  return [...listing.matchAll(/^\s*([\dA-F]{6}): ((?:[\dA-F]{2}(?: |$))+)(.*)/gm)].map(([, address, bytes, text]) => ({
    address: Number.parseInt(address!, 16),
    bytes: Buffer.from(bytes!.replaceAll(' ', ''), 'hex'),
    text: text!.trim(),
  }));
}

/** The code of a listing, from `TEXT` on, with `nop` in its gaps. */
export function assemble(listing: string) {
  const lines = listingLines(listing);
  const code = Buffer.alloc(Math.max(...lines.map(({ address, bytes }) => address + bytes.length)) - TEXT + 16, 0x90);
  for (const { address, bytes } of lines) bytes.copy(code, address - TEXT);
  return code;
}

/** A PE file that starts at its first section. */
export function buildPe(sections: { name: string; address: number; bytes: Buffer }[], { is64 = false } = {}) {
  const header = Buffer.alloc(ALIGNMENT * 2);
  header.write('MZ');
  header.writeUInt32LE(0x40, 0x3c);
  header.write('PE\0\0', 0x40);
  header.writeUInt16LE(is64 ? 0x8664 : 0x14c, 0x44);
  header.writeUInt16LE(sections.length, 0x46);
  header.writeUInt16LE(224, 0x54);
  header.writeUInt16LE(is64 ? 0x20b : 0x10b, 0x58);
  header.writeUInt32LE(sections[0]!.address - IMAGE_BASE, 0x58 + 16);
  header.writeUInt32LE(IMAGE_BASE, 0x58 + 28);
  let offset = header.length;
  const contents = sections.map(({ name, address, bytes }, index) => {
    const stored = Buffer.concat([bytes], Math.ceil(bytes.length / ALIGNMENT) * ALIGNMENT);
    const at = 0x58 + 224 + index * 40;
    header.write(name, at);
    for (const [field, value] of [bytes.length, address - IMAGE_BASE, stored.length, offset].entries()) {
      header.writeUInt32LE(value, at + 8 + field * 4);
    }
    header.writeUInt32LE(name === '.text' ? 0x60000020 : 0x40000040, at + 36);
    offset += stored.length;
    return stored;
  });
  return Buffer.concat([header, ...contents]);
}

export function writeTemp(name: string, content: string | Uint8Array) {
  const path = join(tempDir(), name);
  writeFileSync(path, content);
  return path;
}

/** An executable with the listing as its code, and `pointers` as its data. */
export function gameOf(listing: string, pointers: number[] = [0]) {
  return buildPe([
    { name: '.text', address: TEXT, bytes: assemble(listing) },
    { name: '.rdata', address: 0x410000, bytes: Buffer.from(Uint32Array.from(pointers).buffer) },
  ]);
}

/** What the operator must supply for a rule's sample. */
export function sampleSettings({ head }: Sample) {
  const listing = head[SAMPLE_LISTING];
  return listing ? { settings: { executable: writeTemp('gamemd.exe', gameOf(listing)) } } : {};
}
