import * as z from 'zod';
import { extensionOf, fileName } from '../../../core/paths.ts';
import { isBinary } from '../../../core/text.ts';
import { shorten } from '../../../core/words.ts';
import { decodeSource } from '../cpp/lexer.ts';
import type { ListedHook } from '../hook.ts';
import { isPe, PeFile } from '../machine/pe.ts';
import { MAX_HOOK_SIZE } from '../source/forms.ts';
import type { Scanner, SourceFile } from '../source/scan.ts';

export interface HookList {
  hooks: ListedHook[];
  /** Lines that were meant as entries and could not be read. */
  unreadLines: number[];
}

/** `module` names the DLL that the address is relative to, which makes it no address in the game. */
type Entry = Pick<ListedHook, 'name' | 'address' | 'size'> & { owner?: string; module?: string };
/** Undefined for a line that is no entry, null for one that should be. */
type LineReader = (line: string) => Entry | undefined | null;

const RECORD_SIZE = 16;
const MAX_NAME_LENGTH = 256;

/** Reads another extension's hooks. The content decides the format. Throws the reason if there are none. */
export function readList(path: string, bytes: Uint8Array, scanner: Scanner): HookList {
  const owner = fileName(path.replaceAll('\\', '/')).replace(/\.inj$/i, '');
  if (isPe(bytes)) return toList(dllEntries(new PeFile(bytes)), owner, []);
  if (isBinary(bytes)) throw new Error('it is neither text nor a DLL');
  const text = decodeSource(bytes);
  if (text.trim() === '') throw new Error('it is empty');
  if (text.startsWith('version https://git-lfs')) throw new Error('it is a Git LFS pointer, not the list itself');
  if (extensionOf(path) !== 'inj' && scanner.mentionsHooks(text)) {
    const list = listInSource(scanner.scan(path, text));
    if (list.hooks.length > 0) return list;
  }

  const isLog = /^[ \t]*(?:SyringeIH|钩子")/m.test(text);
  const read = /^[ \t]*\{\s?"/m.test(text) ? readJsonLine : isLog ? logLineReader() : readInjLine;
  const results = text.split('\n').map((line) => read(line.trim()));
  const entries = results.filter((entry) => !!entry);
  const unreadLines = results.flatMap((entry, index) => (entry === null ? index + 1 : []));
  if (entries.length > 0) return toList(entries, owner, unreadLines);
  if (scanner.mentionsHooks(text)) throw new Error('every hook in it is commented out or malformed');
  if (read === readInjLine) {
    throw new Error(
      'no line is a `HookAnalysis.log` entry, a `DEFINE_HOOK`, or an `.inj` entry (`ADDRESS = Name, SIZE`)',
    );
  }
  throw new Error(
    unreadLines.length > 0
      ? `line ${unreadLines[0]} is not an entry as SyringeIH writes them, and no other is`
      : 'it lists no hooks: SyringeIH writes them only with its analysis by address or by library switched on',
  );
}

export function listInSource({ path, uses }: SourceFile): HookList {
  const owner = fileName(path.replaceAll('\\', '/'));
  const forms = uses.flatMap(({ form }) => ('problem' in form ? [] : form));
  return {
    hooks: forms.map(({ kind, name, address, size }) => ({ kind, name, address, size, when: [], owner })),
    unreadLines: uses.flatMap(({ form, line }) => ('problem' in form ? line : [])),
  };
}

function toList(entries: Entry[], fallbackOwner: string, unreadLines: number[]): HookList {
  // A real log holds a record of garbage at address 0.
  const hooks = entries
    .filter(({ address, size, module }) => !module && address > 0 && size >= 0 && size <= MAX_HOOK_SIZE)
    .map(({ name, address, size, owner = fallbackOwner }): ListedHook => {
      return { kind: 'hook', name: shorten(name, MAX_NAME_LENGTH), address, size, when: [], owner };
    });
  if (hooks.length === 0) throw new Error('none of its entries is at an address in the game');
  return { hooks, unreadLines };
}

/** The section by address heads its entries with the address, and the section by library with the DLL. */
function logLineReader(): LineReader {
  let heading: { address?: string; owner?: string } = {};
  return (line) => {
    const address = /^在\s*([\dA-F]{8})/i.exec(line)?.[1];
    const owner = /^正在分析\s*DLL[^"]*"([^"]*)"/i.exec(line)?.[1];
    if (address || owner) heading = { address, owner };
    if (!line.startsWith('钩子')) return undefined;
    const field = (pattern: RegExp): string | undefined => pattern.exec(line)?.[1];
    const at = field(/位于\s*([\dA-F]{8})/i) ?? heading.address;
    const size = field(/长度\s*(-?\d+)/);
    if (!at || !size) return null;
    return {
      name: field(/^钩子\s*"([^"，,]*)/) ?? '',
      address: Number.parseInt(at, 16),
      size: Number(size),
      owner: field(/来自\s*"([^"]*)"/) ?? heading.owner,
      module: field(/相对于\s*"([^"]*)"/),
    };
  };
}

const jsonEntry = z.object({
  addr: z.int(),
  len: z.int(),
  proc: z.string(),
  lib: z.string().optional(),
  rel_lib: z.string().nullish(),
});

function readJsonLine(line: string): ReturnType<LineReader> {
  if (line === '') return undefined;
  try {
    const data: unknown = JSON.parse(line);
    if (typeof data === 'object' && data && 'event' in data) return undefined;
    const { addr, len, proc, lib, rel_lib } = jsonEntry.parse(data);
    return { name: proc, address: addr >>> 0, size: len, owner: lib, module: rel_lib ?? undefined };
  } catch {
    return null;
  }
}

function readInjLine(line: string): ReturnType<LineReader> {
  if (line === '' || line.startsWith(';')) return undefined;
  const [, address, name, size = '0'] =
    /^(?:0x)?([\da-f]{1,8})\s*=\s*([^\s;,]+)(?:\s*,\s*(?:0x)?([\da-f]+))?/i.exec(line) ?? [];
  return address && name ? { name, address: Number.parseInt(address, 16), size: Number.parseInt(size, 16) } : null;
}

function dllEntries(dll: PeFile): Entry[] {
  const records = dll.sections.find(({ name }) => name === '.syhks00')?.bytes;
  if (!records) throw new Error('it has no `.syhks00` section. Older extensions list their hooks in an `.inj` file');
  const entries: Entry[] = [];
  for (let at = 0; at + 12 <= records.length; at += RECORD_SIZE) {
    const name = dll
      .bytes(records.readUInt32LE(at + 8), MAX_NAME_LENGTH)
      .toString('latin1')
      .replace(/\0.*/s, '');
    if (name) entries.push({ name, address: records.readUInt32LE(at), size: records.readUInt32LE(at + 4) });
  }
  if (entries.length === 0) throw new Error('its `.syhks00` section holds no hooks');
  return entries;
}
