/** One section of a PE file, at its address in memory. */
export interface Section {
  name: string;
  address: number;
  /** Its size in memory, which can be more than the file stores. */
  size: number;
  bytes: Buffer;
  isCode: boolean;
}

const I386 = 0x14c;
const PE32 = 0x10b;
const PE32_PLUS = 0x20b;
const CODE_OR_EXECUTABLE = 0x20000020;
const SECTION_HEADER_SIZE = 40;
/** This is the limit of the Windows loader that the game was built for. */
const MAX_SECTIONS = 96;

export function isPe(bytes: Uint8Array): boolean {
  return bytes[0] === 0x4d && bytes[1] === 0x5a;
}

/** A 32-bit Windows executable or DLL. The constructor's errors are worded to follow the file's name. */
export class PeFile {
  readonly sections: Section[] = [];
  readonly imageBase: number;
  /** The entry point and every export: where code is known to start, unless an export is data. */
  readonly entries: number[] = [];

  constructor(content: Uint8Array) {
    const file = Buffer.from(content.buffer, content.byteOffset, content.length);
    const need = (end: number, part: string): void => {
      if (end > file.length)
        throw new Error(`it is truncated: ${part} ends at byte ${end}, the file at ${file.length}`);
    };
    if (!isPe(file)) throw new Error('it is not a Windows executable');
    need(0x40, 'the DOS header');
    const header = file.readUInt32LE(0x3c);
    const optional = header + 24;
    need(optional + 32, 'the PE header');
    if (file.toString('latin1', header, header + 4) !== 'PE\0\0') throw new Error('it has no PE header');
    const magic = file.readUInt16LE(optional);
    if (magic === PE32_PLUS) throw new Error('it is a 64-bit file, and Syringe works on 32-bit ones');
    if (magic !== PE32 || file.readUInt16LE(header + 4) !== I386) throw new Error('it is not for 32-bit x86');

    this.imageBase = file.readUInt32LE(optional + 28);
    const count = file.readUInt16LE(header + 6);
    if (count > MAX_SECTIONS) throw new Error(`it has ${count} sections, and the limit is ${MAX_SECTIONS}`);
    const table = optional + file.readUInt16LE(header + 20);
    need(table + count * SECTION_HEADER_SIZE, 'the section table');
    for (let at = table; at < table + count * SECTION_HEADER_SIZE; at += SECTION_HEADER_SIZE) {
      const name = file.toString('latin1', at, at + 8).replace(/\0.*/s, '');
      const [stored, offset] = [file.readUInt32LE(at + 16), file.readUInt32LE(at + 20)];
      if (stored > 0) need(offset + stored, `section ${name}`);
      const size = file.readUInt32LE(at + 8) || stored;
      this.sections.push({
        name,
        address: this.imageBase + file.readUInt32LE(at + 12),
        size,
        bytes: file.subarray(offset, offset + Math.min(stored, size)),
        isCode: (file.readUInt32LE(at + 36) & CODE_OR_EXECUTABLE) !== 0,
      });
    }

    this.entries.push(this.imageBase + file.readUInt32LE(optional + 16));
    const hasExports = table >= optional + 104 && file.readUInt32LE(optional + 92) > 0;
    if (hasExports) this.#readExports(this.imageBase + file.readUInt32LE(optional + 96));
  }

  #readExports(directory: number): void {
    const count = Math.min(this.dword(directory + 20) ?? 0, 0x10000);
    const table = this.imageBase + (this.dword(directory + 28) ?? 0);
    for (let index = 0; index < count; index++) {
      const offset = this.dword(table + index * 4);
      if (offset) this.entries.push(this.imageBase + offset);
    }
  }

  sectionAt(address: number): Section | undefined {
    return this.sections.find((section) => address >= section.address && address < section.address + section.size);
  }

  /** Fewer than `length` where the section ends. */
  bytes(address: number, length: number): Buffer {
    const section = this.sectionAt(address);
    return section?.bytes.subarray(address - section.address, address - section.address + length) ?? Buffer.alloc(0);
  }

  dword(address: number): number | undefined {
    const bytes = this.bytes(address, 4);
    return bytes.length === 4 ? bytes.readUInt32LE() : undefined;
  }
}
