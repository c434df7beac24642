import type { NetworkSettings } from '../../../adapters/network/settings.ts';
import { hex } from '../hook.ts';
import type { GameCode, GameFunction, Instruction, Lookup } from './game-code.ts';
import { MAX_INSTRUCTION_SIZE } from './game-code.ts';
import { IdaClient, type Reply } from './ida-client.ts';
import { decode } from './instruction.ts';
import { fillerAt } from './padding.ts';

/** The server cuts a reply at 50,000 characters. These keep most below that. */
const LINES_PER_PAGE = 200;
const BYTES_PER_PAGE = 2048;
const MAX_XREFS = 200;
const MAX_FUNCTION_LINES = 50_000;
const RETURN_ADDRESS = /^(?: r|__return_address)$/;

function memoize<T>(load: (key: number) => Promise<T>): (key: number) => Promise<T> {
  const known = new Map<number, Promise<T>>();
  return (key) => {
    const result = known.get(key) ?? load(key);
    known.set(key, result);
    return result;
  };
}

/** IDA says where instructions start. What they do is decoded from their bytes, as for the executable. */
export async function openIda(url: string, network?: NetworkSettings): Promise<GameCode> {
  const client = new IdaClient();
  await client.connect(url, network).catch(async (error) => {
    await client.close();
    throw error;
  });

  const pageAt = memoize(async (address): Promise<Uint8Array> => {
    const { reply } = await client.call('get_bytes', { regions: [{ addr: hex(address), size: BYTES_PER_PAGE }] });
    return Uint8Array.from(reply[0]?.data?.match(/\S+/g) ?? [], (digits) => Number.parseInt(digits, 16));
  });

  const entryOf = memoize(async (address): Promise<number | undefined> => {
    const { reply } = await client.call('lookup_funcs', { queries: [hex(address)] });
    return reply[0]?.fn?.addr;
  });
  const functionOf = memoize(readFunction);

  async function instructionAt(address: number): Promise<Lookup> {
    const instructions = (await functionAt(address))?.instructions;
    for (let start = address; instructions && start > address - MAX_INSTRUCTION_SIZE; start--) {
      const instruction = instructions.get(start);
      if (instruction && instruction.end > address) return instruction;
    }
    // Outside a function `disasm` decodes from wherever it is asked to, so it proves nothing there.
    const { reply } = await client.call('xrefs_to', { addrs: [hex(address)], limit: 1 });
    if (/not mapped/i.test(reply[0]?.error ?? '')) return 'outside';
    const first = await bytes(address, 1);
    return (fillerAt(first, 0) > 0 && decode(first, address)) || 'unknown';
  }

  async function bytes(address: number, length: number): Promise<Uint8Array> {
    const offset = address % BYTES_PER_PAGE;
    const page = await pageAt(address - offset);
    const here = page.subarray(offset, offset + length);
    const isWhole = here.length === length || page.length < BYTES_PER_PAGE;
    return isWhole ? here : Buffer.concat([here, await bytes(address + here.length, length - here.length)]);
  }

  async function branchesTo(address: number): Promise<number[]> {
    const { reply } = await client.call('xrefs_to', { addrs: [hex(address)], limit: MAX_XREFS });
    const sources: number[] = [];
    // Running on from the instruction before is a code reference too.
    for (const { addr } of reply[0]?.xrefs?.filter(({ type }) => type === 'code') ?? []) {
      const from = decode(await bytes(addr, MAX_INSTRUCTION_SIZE), addr);
      if (from?.target === address || (from?.flow === 'jump' && from.target === undefined)) sources.push(addr);
    }
    return sources;
  }

  async function functionAt(address: number): Promise<GameFunction | undefined> {
    const entry = await entryOf(address);
    return entry === undefined ? undefined : functionOf(entry);
  }

  async function readFunction(entry: number): Promise<GameFunction> {
    const instructions = new Map<number, Instruction>();
    let details: Reply<'disasm'>['asm'];
    for (let offset = 0, count = LINES_PER_PAGE; offset < MAX_FUNCTION_LINES; ) {
      const { reply, isCut } = await client.call('disasm', { addr: hex(entry), offset, max_instructions: count });
      const lines = reply.asm?.lines ?? [];
      if (isCut) count = Math.ceil(count / 2);
      else details ??= reply.asm;
      for (const { addr } of lines) {
        const instruction = decode(await bytes(addr, MAX_INSTRUCTION_SIZE), addr);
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

  return { instructionAt, bytes, branchesTo, functionAt, close: () => client.close() };
}
