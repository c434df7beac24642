import { readOperatorFile } from '../operator-file.ts';
import { CodeMap, MARK } from './code-map.ts';
import type { Instruction } from './game-code.ts';
import { type GameCode, type GameFunction, MAX_INSTRUCTION_SIZE, reachable, successorsOf } from './game-code.ts';
import { decode } from './instruction.ts';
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
  const { file, map } = last;
  const functions = new Map<number, GameFunction>();
  const decodeAt = (address: number) => decode(file.bytes(address, MAX_INSTRUCTION_SIZE), address);

  function readFunction(entry: number): GameFunction {
    const { entries, tables } = map;
    const instructions = new Map<number, Instruction>();
    reachable([entry], (address) => {
      const isOurs = map.markAt(address) === MARK.start && (address === entry || !entries.has(address));
      const instruction = isOurs ? decodeAt(address) : undefined;
      if (instruction) instructions.set(address, instruction);
      return instruction ? successorsOf({ tables }, instruction) : [];
    });
    return { entry, instructions, tables };
  }

  return {
    async instructionAt(address) {
      const section = file.sectionAt(address);
      if (!section) return 'outside';
      if (!section.isCode) return 'data';
      let start = address;
      while (map.markAt(start) === MARK.rest) start--;
      const mark = map.markAt(start);
      const isFiller = mark === MARK.padding && fillerAt(file.bytes(start, 1), 0) === 1;
      return ((mark === MARK.start || isFiller) && decodeAt(start)) || 'unknown';
    },

    bytes: async (address, length) => file.bytes(address, length),
    branchesTo: async (address) => map.branches.get(address)?.filter((from) => map.markAt(from) === MARK.start) ?? [],

    async functionAt(address) {
      for (let entry = address, tried = 0; entry > address - MAX_FUNCTION_SPAN && tried < ENTRIES_TRIED; entry--) {
        if (!map.entries.has(entry)) continue;
        const candidate = functions.get(entry) ?? readFunction(entry);
        functions.set(entry, candidate);
        if (candidate.instructions.has(address)) return candidate;
        tried++;
      }
      return undefined;
    },

    async close() {},
  };
}
