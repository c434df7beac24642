import { readOperatorFile } from '../operator-file.ts';
import { CodeMap, MARK } from './code-map.ts';
import { type GameCode, type GameFunction, type Place, reachable, successorsOf } from './game-code.ts';
import { decode, type Instruction, MAX_INSTRUCTION_SIZE } from './instruction.ts';
import { fillerAt } from './padding.ts';
import { PeFile } from './pe.ts';

/** How many of the entries before an address are tried as the start of its function. */
const ENTRIES_TRIED = 4;
const MAX_FUNCTION_SPAN = 0x10000;

/** The App checks every pull request against the same file, and mapping it takes seconds. */
let last: { content: Buffer; file: PeFile; map: CodeMap } | undefined;

export async function openExecutable(path: string): Promise<GameCode> {
  const content = await readOperatorFile(path);
  if (!last?.content.equals(content)) {
    const file = new PeFile(content);
    if (!file.sections.some(({ isCode, bytes }) => isCode && bytes.length > 0)) throw new Error('it holds no code');
    last = { content, file, map: new CodeMap(file) };
  }
  return new Executable(last.file, last.map);
}

class Executable implements GameCode {
  readonly #file: PeFile;
  readonly #map: CodeMap;
  readonly #functions = new Map<number, GameFunction>();

  constructor(file: PeFile, map: CodeMap) {
    this.#file = file;
    this.#map = map;
  }

  async place(address: number): Promise<Place> {
    const section = this.#file.sectionAt(address);
    if (!section) return 'outside';
    if (!section.isCode) return 'data';
    let start = address;
    while (this.#map.markAt(start) === MARK.rest) start--;
    const mark = this.#map.markAt(start);
    const isFiller = mark === MARK.padding && fillerAt(this.#file.bytes(start, 1), 0) === 1;
    return ((mark === MARK.start || isFiller) && this.#decode(start)) || 'unknown';
  }

  async bytes(address: number, length: number): Promise<Uint8Array> {
    return this.#file.bytes(address, length);
  }

  async branchesTo(address: number): Promise<number[]> {
    return this.#map.branches.get(address)?.filter((from) => this.#map.markAt(from) === MARK.start) ?? [];
  }

  async functionAt(address: number): Promise<GameFunction | undefined> {
    for (let entry = address, tried = 0; entry > address - MAX_FUNCTION_SPAN && tried < ENTRIES_TRIED; entry--) {
      if (!this.#map.entries.has(entry)) continue;
      const candidate = this.#functions.get(entry) ?? this.#readFunction(entry);
      this.#functions.set(entry, candidate);
      if (candidate.instructions.has(address)) return candidate;
      tried++;
    }
    return undefined;
  }

  async close(): Promise<void> {}

  #decode(address: number): Instruction | undefined {
    return decode(this.#file.bytes(address, MAX_INSTRUCTION_SIZE), address);
  }

  #readFunction(entry: number): GameFunction {
    const { entries, tables } = this.#map;
    const instructions = new Map<number, Instruction>();
    reachable([entry], (address) => {
      const isOurs = this.#map.markAt(address) === MARK.start && (address === entry || !entries.has(address));
      const instruction = isOurs ? this.#decode(address) : undefined;
      if (instruction) instructions.set(address, instruction);
      return instruction ? successorsOf({ tables }, instruction) : [];
    });
    return { entry, instructions, tables };
  }
}
