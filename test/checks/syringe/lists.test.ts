import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readList } from '../../../src/checks/syringe/lists/formats.ts';
import { Scanner } from '../../../src/checks/syringe/source/scan.ts';
import { configSchema } from '../../../src/review/config/schema.ts';
import { buildPe, gameOf, writeTemp } from '../../support/pe.ts';
import { check, hook } from './support.ts';

const digits = (address) => address.toString(16).toUpperCase().padStart(8, '0');
const byAddress = (address, name, dll, size, module = '') =>
  `在 ${digits(address)} ：\r\n钩子"${name}，相对于"${module}"，来自"${dll}"，长度${size}，优先级 100000，次优先级 ""\r\n`;
const byLibrary = (address, name, dll, size) =>
  `正在分析 DLL ："${dll}" ……\r\n钩子"${name}"，相对于""，位于${digits(address)}，长度${size}，优先级 100000，次优先级 ""\r\n`;
const jsonLine = (addr, proc, lib, len) =>
  `${JSON.stringify({ section: 'ByAddress', addr, proc, rel_lib: '', lib, len })}\n`;

/** Node only decodes GBK, so its table is turned round. */
const GBK = new Map<string, number[]>();
const decoder = new TextDecoder('gbk');
for (let lead = 0xa1; lead < 0xf8; lead++) {
  for (let trail = 0xa1; trail < 0xff; trail++) GBK.set(decoder.decode(Uint8Array.of(lead, trail)), [lead, trail]);
}
const gbk = (text) => Buffer.from([...text].flatMap((character) => GBK.get(character) ?? character.charCodeAt(0)));

function dll(address, name, size) {
  const records = Buffer.from(Uint32Array.of(0, 0, 0, 0, address, size, 0x402000, 0).buffer);
  return buildPe([
    { name: '.syhks00', address: 0x401000, bytes: records },
    { name: '.rdata', address: 0x402000, bytes: Buffer.from(`${name}\0`) },
  ]);
}

const ours = hook('0x44000B, Ours, 6');
const entry = [0x440000, 'Theirs', 'Other.dll', 12] as const;
const log =
  byAddress(0, 'MZ', 'x.dll', 0) +
  byAddress(0x44000c, 'Far', 'x.dll', 5, 'Ares.dll') +
  byAddress(...entry) +
  byLibrary(...entry);
const against = (name, content, source = ours) =>
  check(source, { settings: { references: [writeTemp(name, content)] } });

test.each([
  ['HookAnalysis.log', 'in GBK', gbk(log)],
  ['HookAnalysis.log', 'in UTF-8, with a stray byte', Buffer.concat([Buffer.from(log), Buffer.of(0x90, 10)])],
  ['HookAnalysis.log', 'in UTF-16', Buffer.from(`\ufeff${log}`, 'utf16le')],
  ['HookAnalysis.log', 'by library alone', byLibrary(...entry)],
  ['HookAnalysis.log', 'in JSON lines', `{"event":"start"}\n${jsonLine(...entry)}{"event":"end"}\n`],
  ['Other.dll.inj', '', '; 钩子 from SyringeIH\r\n440000 = Theirs, C ; twelve\r\n450000 = Sizeless\r\n'],
  ['Other.dll.cpp', '', '// list\nDEFINE_HOOK(0x440000, Theirs, 0xC)\n'],
  ['Other.dll', '', dll(0x440000, 'Theirs', 12)],
])('%s %s gives one conflict that names both hooks, the DLL and both ranges', async (name, _, content) => {
  const { brief, first, failures } = await against(name, content);
  expect([brief, failures]).toEqual([['overlap high'], []]);
  expect(first.description).toContain('`Ours` (0x44000B–0x440010) overlaps `Theirs` (0x440000–0x44000B) in `Other.dll');
});

test.each([
  ['empty.log', '\r\n', 'it is empty'],
  ['notes.txt', 'Hooks of Ares\n', 'no line is a `HookAnalysis.log` entry'],
  ['HookAnalysis.log', 'SyringeIH 0.3\n=====\n', 'analysis by address or by library'],
  ['HookAnalysis.log', '{"event":"start"}\n{"addr":', 'line 2 is not an entry'],
  ['HookAnalysis.log', byAddress(0, 'MZ', 'x.dll', 0), 'none of its entries is at an address in the game'],
  ['list.cpp', '// DEFINE_HOOK(0x440000, A, 5)', 'commented out'],
  ['Plain.dll', gameOf('401000: C3'), 'no `.syhks00` section'],
  ['Cut.dll', dll(0x440000, 'A', 5).subarray(0, 1100), 'truncated'],
  ['list.zip', Buffer.of(0x50, 0x4b, 0, 0, 0, 1), 'neither text nor a DLL'],
])('%s that yields no hooks fails with its cause, and other findings stay', async (name, content, cause) => {
  const { failures, brief } = await against(name, content, hook('0x440000, Ours, 2'));
  expect(failures).toEqual([expect.stringContaining(cause)]);
  expect(brief).toEqual(['too-small high']);
});

test('unreadable lines are counted', async () => {
  const { notes } = await against('a.inj', '450000 = A, 5\nwhat\n');
  expect(notes).toContainEqual(expect.stringMatching(/Could not read 1 line of .*a\.inj`, first line 2/));
});

test('a patch over the start of a listed hook is a note', async () => {
  const { brief } = await against('a.inj', '440000 = A, 6', 'DEFINE_PATCH(0x440000, 0x55, 0x56);');
  expect(brief).toEqual(['stacked low']);
});

test.each([
  ['a log anywhere', { 'tools/hookanalysis.log': log }, {}],
  ['a bodiless .cpp', { 'ares.cpp': 'DEFINE_HOOK(0x440000, A, 12)\nDEFINE_HOOK(0x450000, B, 0)\n' }, {}],
  ['what the config names', { 'lists/a.cpp': 'DEFINE_HOOK(0x440000, A, 12)' }, { references: ['.\\lists\\a.cpp'] }],
])('%s in the repository is a list, not a part of the project', async (_, files, syringe) => {
  const { brief, names } = await check({ head: { 'h.cpp': ours, ...files } }, { config: { syringe } });
  expect([brief, names]).toEqual([['overlap high'], ['Ours']]);
});

test('the config cannot name a file outside the repository, an executable or a server', async () => {
  const outside = writeTemp('a.inj', '440000 = A, C');
  for (const syringe of [
    { references: [outside] },
    { references: ['a/../../b.inj'] },
    { executable: 'a.exe' },
    { ida: 'x' },
  ]) {
    expect(configSchema.safeParse({ syringe }).success).toBe(false);
  }
  const { failures } = await check(ours, { config: { syringe: { references: ['gone.inj'] } } });
  expect(failures).toEqual(['the hook list `gone.inj` yields no hooks: there is no such file in the repository']);
});

const namesake =
  byAddress(0x44000b, 'Ours', 'Ares.dll', 6) +
  byAddress(0x450000, 'X', 'Ares.dll', 6) +
  byAddress(0x460000, 'Y', 'Ares.dll', 6);
const ownBuild = (name) => byAddress(0x440009, name, 'Mod.dll', 6);

test.each([
  ['its hook names', ownBuild('Ours'), {}, {}],
  ['its project file', ownBuild('Renamed'), { 'x.vcxproj': '<ProjectName>Mod</ProjectName>' }, {}],
  ['the config', ownBuild('Renamed'), {}, { dll: 'mod' }],
])(
  "the project's own entries are known by %s, and another DLL's namesake still counts",
  async (_, own, files, syringe) => {
    const head = { 'h.cpp': ours, 'HookAnalysis.log': namesake + own, ...files };
    const { brief, first } = await check({ head }, { config: { syringe } });
    expect(brief).toEqual(['stacked low']);
    expect(first.description).toContain('Ares.dll');
  },
);

test('every format gives back what was written', () => {
  const entries = fc.tuple(fc.integer({ min: 1, max: 0x7fffffff }), fc.stringMatching(/^[A-Z]\w{0,20}$/), fc.nat(64));
  fc.assert(
    fc.property(entries, ([address, name, size]) => {
      const args = [address, name, 'a.dll', size] as const;
      const inj = `${address.toString(16)} = ${name}, ${size.toString(16)}`;
      for (const content of [
        gbk(byAddress(...args)),
        byLibrary(...args),
        jsonLine(...args),
        inj,
        dll(address, name, size),
      ]) {
        expect(readList('a.dll', Buffer.from(content), new Scanner({})).hooks).toMatchObject([
          { address, name, size, owner: 'a.dll' },
        ]);
      }
    }),
  );
});
