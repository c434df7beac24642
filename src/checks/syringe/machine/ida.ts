import { hex } from '../hook.ts';
import type { GameCode, GameFunction, Place } from './game-code.ts';
import { IdaClient, type Reply } from './ida-client.ts';
import { decode, type Instruction, MAX_INSTRUCTION_SIZE } from './instruction.ts';
import { fillerAt } from './padding.ts';

/** The server cuts a reply at 50,000 characters. These keep most below that. */
const LINES_PER_PAGE = 200;
const BYTES_PER_PAGE = 2048;
const MAX_XREFS = 200;
const MAX_FUNCTION_LINES = 50_000;
const RETURN_ADDRESS = /^(?: r|__return_address)$/;

export async function openIda(url: string): Promise<GameCode> {
  const client = new IdaClient();
  try {
    await client.connect(url);
  } catch (error) {
    await client.close();
    throw error;
  }
  return new Ida(client);
}

function remembered<T>(load: (key: number) => Promise<T>): (key: number) => Promise<T> {
  const known = new Map<number, Promise<T>>();
  return (key) => {
    const result = known.get(key) ?? load(key);
    known.set(key, result);
    return result;
  };
}

/** IDA says where instructions start. What they do is decoded from their bytes, as for the executable. */
class Ida implements GameCode {
  readonly #client: IdaClient;

  readonly #page = remembered(async (address): Promise<Uint8Array> => {
    const { reply } = await this.#client.call('get_bytes', { regions: [{ addr: hex(address), size: BYTES_PER_PAGE }] });
    return Uint8Array.from(reply[0]?.data?.match(/\S+/g) ?? [], (digits) => Number.parseInt(digits, 16));
  });

  readonly #entryOf = remembered(async (address): Promise<number | undefined> => {
    const { reply } = await this.#client.call('lookup_funcs', { queries: [hex(address)] });
    return reply[0]?.fn?.addr;
  });

  readonly #function = remembered((entry) => this.#readFunction(entry));

  constructor(client: IdaClient) {
    this.#client = client;
  }

  async place(address: number): Promise<Place> {
    const instructions = (await this.functionAt(address))?.instructions;
    for (let start = address; instructions && start > address - MAX_INSTRUCTION_SIZE; start--) {
      const instruction = instructions.get(start);
      if (instruction && instruction.end > address) return instruction;
    }
    // Outside a function `disasm` decodes from wherever it is asked to, so it proves nothing there.
    const { reply } = await this.#client.call('xrefs_to', { addrs: [hex(address)], limit: 1 });
    if (/not mapped/i.test(reply[0]?.error ?? '')) return 'outside';
    const first = await this.bytes(address, 1);
    return (fillerAt(first, 0) > 0 && decode(first, address)) || 'unknown';
  }

  async bytes(address: number, length: number): Promise<Uint8Array> {
    const offset = address % BYTES_PER_PAGE;
    const page = await this.#page(address - offset);
    const here = page.subarray(offset, offset + length);
    const isWhole = here.length === length || page.length < BYTES_PER_PAGE;
    return isWhole ? here : Buffer.concat([here, await this.bytes(address + here.length, length - here.length)]);
  }

  async branchesTo(address: number): Promise<number[]> {
    const { reply } = await this.#client.call('xrefs_to', { addrs: [hex(address)], limit: MAX_XREFS });
    const sources: number[] = [];
    // Running on from the instruction before is a code reference too.
    for (const { addr } of reply[0]?.xrefs?.filter(({ type }) => type === 'code') ?? []) {
      const from = decode(await this.bytes(addr, MAX_INSTRUCTION_SIZE), addr);
      if (from?.target === address || (from?.flow === 'jump' && from.target === undefined)) sources.push(addr);
    }
    return sources;
  }

  async functionAt(address: number): Promise<GameFunction | undefined> {
    const entry = await this.#entryOf(address);
    return entry === undefined ? undefined : this.#function(entry);
  }

  close(): Promise<void> {
    return this.#client.close();
  }

  async #readFunction(entry: number): Promise<GameFunction> {
    const instructions = new Map<number, Instruction>();
    let details: Reply<'disasm'>['asm'];
    for (let offset = 0, count = LINES_PER_PAGE; offset < MAX_FUNCTION_LINES; ) {
      const { reply, isCut } = await this.#client.call('disasm', { addr: hex(entry), offset, max_instructions: count });
      const lines = reply.asm?.lines ?? [];
      if (isCut) count = Math.ceil(count / 2);
      else details ??= reply.asm;
      for (const { addr } of lines) {
        const instruction = decode(await this.bytes(addr, MAX_INSTRUCTION_SIZE), addr);
        if (instruction) instructions.set(addr, instruction);
      }
      offset += lines.length;
      if (lines.length === 0 || (!isCut && reply.cursor?.next === undefined)) break;
    }

    const frame = details?.stack_frame ?? [];
    const base = frame.find(({ name }) => RETURN_ADDRESS.test(name))?.offset;
    const [first] = details?.arguments ?? [];
    return {
      entry,
      instructions,
      thisType: first?.name === 'this' ? first.type : undefined,
      slotTypes: base === undefined ? undefined : new Map(frame.map(({ offset, type }) => [offset - base, type])),
    };
  }
}
