import type * as Iced from 'iced-x86';
import { flowOf, iced, immediateOf, targetOf } from './instruction.ts';
import { fillerAt } from './padding.ts';
import type { PeFile, Section } from './pe.ts';

/** What is known of a byte. A byte marked as padding may still turn out to be code. */
export const MARK = { free: 0, padding: 1, start: 2, rest: 3, data: 4, doubtful: 5 } as const;

/** Opcodes that no compiler emits for Windows, and that text and tables are full of. */
const ODD_OPCODES = new Set(Buffer.from('06070e16171e1f272f373f62639aeacacbcecfd4d5d6f1', 'hex'));
const PROLOGUES = ['558bec', '5589e5'];
const FUNCTION_ALIGNMENT = 16;
const DOUBT_RADIUS = 32;
const MAX_TABLE_ENTRIES = 4096;
const MAX_TABLE_REACH = 0x10000;

/** The results of following one function, which are kept only if the function is accepted. */
interface Trace {
  isGuess: boolean;
  pending: number[];
  claimed: [address: number, length: number][];
  branches: [from: number, to: number][];
  calls: number[];
  tables: [jump: number, targets: number[]][];
}

interface CodeSection extends Section {
  marks: Uint8Array;
  decoder: Iced.Decoder;
}

/**
 * Which bytes of an executable are instructions. A linear sweep would read tables as code, so this follows control
 * from the entry points. Functions that only pointers lead to are then guessed in the gaps, and a guess stands only
 * if every path of it decodes cleanly and fits what is known. What remains is unknown.
 */
export class CodeMap {
  readonly entries = new Set<number>();
  readonly branches = new Map<number, number[]>();
  readonly tables = new Map<number, number[]>();
  readonly #file: PeFile;
  readonly #sections: CodeSection[];
  readonly #raw = new iced.Instruction();
  readonly #pointedTo = new Set<number>();
  readonly #readAsData = new Set<number>();
  /** Failed guesses may decode the same bytes again. This keeps the total linear. */
  #stepsLeft: number;

  constructor(file: PeFile) {
    this.#file = file;
    this.#sections = file.sections
      .filter(({ isCode }) => isCode)
      .map((section) => ({
        ...section,
        marks: new Uint8Array(section.bytes.length),
        decoder: new iced.Decoder(32, section.bytes, iced.DecoderOptions.None),
      }));
    this.#stepsLeft = this.#sections.reduce((sum, { bytes }) => sum + bytes.length * 4, 0);
    for (const { bytes } of file.sections.filter(({ isCode }) => !isCode)) {
      for (let at = 0; at + 4 <= bytes.length; at += 4) this.#notePointer(this.#pointedTo, bytes.readUInt32LE(at));
    }
    for (const entry of file.entries) this.#follow(entry, false);
    for (const section of this.#sections) this.#guessInGaps(section);
    for (const { decoder } of this.#sections) decoder.free();
    this.#raw.free();
  }

  /** Undefined outside the code sections. */
  markAt(address: number): number | undefined {
    const section = this.#sectionAt(address);
    return section?.marks[address - section.address];
  }

  #sectionAt(address: number): CodeSection | undefined {
    return this.#sections.find(({ address: start, marks }) => address >= start && address < start + marks.length);
  }

  #mark(address: number, length: number, mark: number): void {
    const section = this.#sectionAt(address);
    section?.marks.fill(mark, address - section.address, address - section.address + length);
  }

  #notePointer(set: Set<number>, address: number): void {
    if (this.#sectionAt(address)) set.add(address);
  }

  #guessInGaps({ address, bytes, marks }: CodeSection): void {
    let after: 'code' | 'padding' | 'unknown' = 'padding';
    for (let offset = 0; offset < marks.length; ) {
      if (marks[offset] !== MARK.free) {
        after = 'code';
        offset++;
        continue;
      }
      const here = address + offset;
      const isData = this.#readAsData.has(here);
      const filler = after === 'unknown' || isData || this.#pointedTo.has(here) ? 0 : fillerAt(bytes, offset);
      if (filler > 0 && marks.subarray(offset, offset + filler).every((mark) => mark === MARK.free)) {
        marks.fill(MARK.padding, offset, offset + filler);
        after = 'padding';
        offset += filler;
        continue;
      }
      // Two signs are needed, as one is common in data: any text of three letters looks like a pointer into the game.
      const followsFiller = bytes[offset - 1] === 0x90 || bytes[offset - 1] === 0xcc;
      const signs =
        (after === 'padding' ? 2 : Number(after === 'code' || followsFiller)) +
        Number(here % FUNCTION_ALIGNMENT === 0) +
        Number(this.#pointedTo.has(here)) +
        Number(bytes[offset] === 0x55 && PROLOGUES.includes(bytes.toString('hex', offset, offset + 3)));
      if (signs >= 2 && !isData && this.#stepsLeft > 0) this.#follow(here, true);
      if (marks[offset] === MARK.free) [after, offset] = ['unknown', offset + 1];
    }
  }

  /** Follows a function, and then all that it calls. */
  #follow(first: number, isGuess: boolean): void {
    const queue = [first];
    for (let entry = queue.pop(); entry !== undefined; entry = queue.pop()) {
      const trace: Trace = { isGuess, pending: [entry], claimed: [], branches: [], calls: [], tables: [] };
      let isClean = true;
      while (trace.pending.length > 0 && (isClean || !isGuess)) isClean = this.#run(trace.pending.pop() ?? 0, trace);
      if (isGuess && !isClean) {
        for (const [address, length] of trace.claimed) this.#mark(address, length, MARK.free);
        continue;
      }
      if (this.markAt(entry) === MARK.start) this.entries.add(entry);
      for (const [jump, targets] of trace.tables) this.tables.set(jump, targets);
      for (const [from, to] of trace.branches) {
        if (!this.branches.get(to)?.push(from)) this.branches.set(to, [from]);
      }
      for (const callee of trace.calls) if (!this.entries.has(callee)) queue.push(callee);
    }
  }

  /** Decodes straight on until control leaves or joins known code. False if it met anything but code. */
  #run(start: number, trace: Trace): boolean {
    const section = this.#sectionAt(start);
    if (!section) return false;
    const { bytes, marks, decoder } = section;
    const raw = this.#raw;
    let offset = start - section.address;
    decoder.position = offset;
    decoder.ip = BigInt(start);
    let afterCall: number[] | undefined;
    let caseCount: number | undefined;
    const lists = [trace.claimed, trace.pending, trace.branches, trace.calls];

    while (marks[offset] !== MARK.start) {
      const address = section.address + offset;
      if (trace.isGuess) this.#stepsLeft--;
      decoder.decodeOut(raw);
      const length = raw.length;
      let isFree = true;
      for (let at = offset; at < offset + length; at++) isFree &&= (marks[at] ?? MARK.data) <= MARK.padding;
      const isOdd = ODD_OPCODES.has(bytes[offset] ?? 0) || (bytes[offset] === 0 && bytes[offset + 1] === 0);
      if (!isFree || isOdd || raw.isInvalid || raw.isPrivileged) {
        if (trace.isGuess) return false;
        // The last call may never return, in which case all that came after it was not code.
        for (const [claimed, size] of trace.claimed.slice(afterCall?.[0] ?? Number.POSITIVE_INFINITY))
          this.#mark(claimed, size, MARK.free);
        for (const [index, list] of lists.entries()) list.length = afterCall?.[index] ?? list.length;
        if (!isFree && !afterCall) marks.fill(MARK.doubtful, Math.max(0, offset - DOUBT_RADIUS), offset + DOUBT_RADIUS);
        return false;
      }
      marks.fill(MARK.rest, offset, offset + length);
      marks[offset] = MARK.start;
      trace.claimed.push([address, length]);
      offset += length;
      if (length >= 5) this.#notePointers(raw, bytes.readUInt32LE(offset - 4));
      if (raw.mnemonic === iced.Mnemonic.Cmp) caseCount = (immediateOf(raw) ?? -2) + 1;

      const flow = flowOf(raw);
      if (flow === 'next') continue;
      const target = targetOf(raw);
      if (target !== undefined) {
        if (trace.isGuess && (this.markAt(target) ?? MARK.data) > MARK.start) return false;
        trace.branches.push([address, target]);
        (flow === 'call' ? trace.calls : trace.pending).push(target);
      } else if (flow === 'jump' && raw.memoryIndexScale === 4 && raw.memoryBase === iced.Register.None) {
        this.#readTable(address, Number(raw.memoryDisplacement), caseCount, trace);
      }
      if (flow === 'call') afterCall = lists.map((list) => list.length);
      else if (flow !== 'branch') return true;
    }
    return true;
  }

  #notePointers(raw: Iced.Instruction, lastDword: number): void {
    if (raw.memoryDisplSize === 4) this.#notePointer(this.#readAsData, Number(raw.memoryDisplacement));
    if (raw.op0Kind === iced.OpKind.Immediate32 || raw.op1Kind === iced.OpKind.Immediate32) {
      this.#notePointer(this.#pointedTo, lastDword);
    }
  }

  /** A `switch`. The comparison before it bounds the table, as does the first entry that leads nowhere near. */
  #readTable(jump: number, table: number, caseCount: number | undefined, trace: Trace): void {
    const targets = new Set<number>();
    const limit = caseCount && caseCount > 0 ? Math.min(caseCount, MAX_TABLE_ENTRIES) : MAX_TABLE_ENTRIES;
    for (let at = table; at < table + limit * 4; at += 4) {
      const target = this.#file.dword(at) ?? 0;
      const isOver = this.markAt(at) === MARK.start || (at > table && this.#readAsData.has(at));
      if (isOver || Math.abs(target - jump) > MAX_TABLE_REACH || (this.markAt(target) ?? MARK.data) > MARK.start) break;
      targets.add(target);
      if (this.markAt(at) === MARK.free) trace.claimed.push([at, 4]);
      this.#mark(at, 4, MARK.data);
    }
    trace.tables.push([jump, [...targets]]);
    for (const target of targets) {
      trace.branches.push([jump, target]);
      trace.pending.push(target);
    }
  }
}
