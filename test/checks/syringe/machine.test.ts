import fc from 'fast-check';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { CodeMap } from '../../../src/checks/syringe/machine/code-map.ts';
import { PeFile } from '../../../src/checks/syringe/machine/pe.ts';
import { buildPe, gameOf, TEXT, writeTemp } from '../../support/pe.ts';
import { startIda } from './ida-server.ts';
import { check, hook } from './support.ts';

const LISTING = `401000: 83 EC 08           sub esp,8
401003: 56                 push esi
401004: 8B F1              mov esi,ecx
401006: 8B 86 1C 02 00 00  mov eax,[esi+0x21C]
40100C: 85 C0              test eax,eax
40100E: 74 0C              je 0x40101C
401010: 50                 push eax
401011: E8 2A 00 00 00     call 0x401040
401016: 89 86 20 02 00 00  mov [esi+0x220],eax
40101C: 31 C9              xor ecx,ecx
40101E: 8B 86 24 02 00 00  mov eax,[esi+0x224]
401024: FF 50 04           call [eax+4]
401027: B8 01 00 00 00     mov eax,1
40102C: 5E                 pop esi
40102D: 83 C4 08           add esp,8
401030: C2 08 00           ret 8

401040: 55                 push ebp
401041: 8B EC              mov ebp,esp
401043: 8B 4D 08           mov ecx,[ebp+8]
401046: 05 00 01 00 00     add eax,0x100
40104B: 83 C0 01           add eax,1
40104E: E2 F6              loop 0x401046
401050: 5D                 pop ebp
401051: C2 04 00           ret 4
401054: B8 6C 6F 6C        db data that reads as the start of a mov

401058: 8B 81 00 01 00 00  mov eax,[ecx+0x100]
40105E: C3                 ret

401060: 83 F8 01           cmp eax,1
401063: 77 11              ja 0x401076
401065: FF 24 85 78 10 40 00 jmp [eax*4+0x401078] to 0x40106C or 0x401071
40106C: B8 01 00 00 00     mov eax,1
401071: 05 02 00 00 00     add eax,2
401076: C3                 ret
401078: 6C 10 40 00 71 10 40 00 db the table
`;

const details = {
  [TEXT]: {
    arguments: [{ name: 'this', type: 'FootClass *' }],
    stack_frame: [
      { name: 'var_8', offset: '0x4', size: '0x4', type: 'float' },
      { name: '__return_address', offset: '0xc', size: '0x4', type: '_UNKNOWN *' },
      { name: 'target', offset: '0x10', size: '0x4', type: 'TechnoClass *' },
    ],
  },
};
const ida = await startIda(LISTING, { details, cutAbove: 12 });
afterAll(ida.close);
const executable = writeTemp('gamemd.exe', gameOf(LISTING, [0x401060, 0x401056]));
const using = (statement, to = '0') => `${statement}; return ${to};`;

describe.each([
  ['the executable', { executable }],
  ['IDA', { idaUrl: ida.url }],
])('with %s', (_, settings) => {
  const run = (source, config = {}) => check(source, { settings, config });

  test.each([
    ['on boundaries', hook('0x401006, A, 6', 'return x ? 0 : 0x40102C;'), []],
    ['a start inside an instruction', hook('0x401007, A, 5'), ['boundary high']],
    ['a return inside one', hook('0x401006, A, 6', 'return 0x401017;'), ['boundary high']],
    ['a return outside the image', hook('0x401006, A, 6', 'return 0x40101;'), ['boundary high']],
    ['a jump patch that ends anywhere', 'DEFINE_JUMP(LJMP, 0x401006, 0x40102C);', []],
    ['a call patch that cuts one', 'DEFINE_FUNCTION_JUMP(CALL, 0x401006, Load);', ['boundary high']],
    [
      'a patched operand, and a return into it',
      `DEFINE_PATCH(0x401017, 0x90);${hook('0x401006, A, 6', 'return 0x401017;')}`,
      [],
    ],
    ['small over padding', hook('0x401030, A, 3'), ['too-small medium']],
    ['small over code', hook('0x40102C, A, 4'), ['too-small high']],
    ['over a branch target', hook('0x401016, A, 8'), ['jump-into-hook high']],
    ['over a case of a switch', hook('0x40106C, A, 10'), ['jump-into-hook high']],
    ['over the head of a loop', hook('0x401043, A, 8'), ['jump-into-hook high']],
    ['over the head of a loop that it replaces', hook('0x401043, A, 8', 'return 0x401050;'), []],
    ['stealing a call', hook('0x401011, A, 5'), ['relative-instruction high']],
    ['stealing a branch', hook('0x40100C, A, 5'), ['relative-instruction high']],
    ['stealing a virtual call', hook('0x401024, A, 8'), []],
    ['ECX after a call', hook('0x401016, A, 6', using('GET(Unit*, p, ECX)')), ['variable medium']],
    ['EAX and ESI after it', hook('0x401016, A, 6', using('GET(int, n, EAX); GET(Unit*, p, ESI)')), []],
    [
      'a pointer from a zeroed register',
      hook('0x40101E, A, 6', using('auto p = R->ECX<Unit*>()')),
      ['variable medium'],
    ],
    ['a write that the stolen code undoes', hook('0x401006, A, 6', using('R->EAX(1)')), ['variable medium']],
    ['the same write, past that code', hook('0x401006, A, 6', using('R->AL(1)', '0x40100C')), []],
    ['a write to ESP', hook('0x401006, A, 6', using('R->ESP(R->ESP() + 4)')), ['variable medium']],
    ['the last argument', hook('0x401016, A, 6', using('GET_STACK(int, n, STACK_OFFSET(0xC, 0x8))')), []],
    ['past it', hook('0x401016, A, 6', using('GET_STACK(int, n, STACK_OFFS(0xC, -0xC))')), ['variable medium']],
    ['past it, after a virtual call', hook('0x401027, A, 5', using('LEA_STACK(int*, n, 0x18)')), ['variable medium']],
    ['below the stack pointer', hook('0x401006, A, 6', using('REF_STACK(int, n, -4)')), ['variable medium']],
    ['a misaligned pointer', hook('0x401006, A, 6', using('GET_STACK(Unit*, p, 0x6)')), ['variable medium']],
    ['a byte at that offset', hook('0x401006, A, 6', using('GET_STACK(bool, b, 0x9)')), []],
    [
      'the return address as an object',
      hook('0x401006, A, 6', using('GET_STACK(UnitClass*, p, 0xC)')),
      ['variable medium'],
    ],
    ['GET_BASE without a frame', hook('0x401006, A, 6', using('GET_BASE(int, n, 8)')), ['variable medium']],
    ['GET_BASE in one', hook('0x401046, A, 5', using('GET_BASE(int, n, 8)')), []],
    ['GET_BASE past its arguments', hook('0x401046, A, 5', using('GET_BASE(int, n, 0xC)')), ['variable medium']],
  ])('%s', async (_, source, expected) => {
    expect(await run(source)).toMatchObject({ brief: expected, failures: [], notes: [] });
  });

  test('a wrong size shows the code, the nearest sizes and a fix', async () => {
    const { first } = await run('DEFINE_HOOK(0x401000, A, 0x7) // was 0x7\n{ return 0; }');
    expect(first.description).toContain(
      '  `0x401004  mov esi,ecx`\n→ `0x401006  mov eax,[esi+0x21C]`\n  `0x40100C  test eax,eax`',
    );
    expect(first.suggestion).toBe('Use size 0x6, to end at 0x401006, or 0xC, to end at 0x40100C.');
    expect(first.fix).toEqual({ line: 1, endLine: 1, lines: ['DEFINE_HOOK(0x401000, A, 0x6) // was 0x7'] });
    expect((await run(hook('401004, A, 5'))).first.fix.lines).toEqual(['DEFINE_HOOK(401004, A, 8)']);
  });

  test('SyringeEx mends all but a loop', async () => {
    const config = { syringe: { loader: 'Syringe-Ex' } };
    expect((await run(hook('0x401011, A, 5', using('R->ESP(0)')), config)).brief).toEqual([]);
    expect((await run(hook('0x40104B, A, 5'), config)).brief).toEqual(['relative-instruction high']);
  });

  test('data among the code is unknown, and does not shift what follows', async () => {
    const { brief, notes } = await run(hook('0x401058, A, 6', 'return x ? 0x401055 : 0x40107A;'));
    expect(brief).toEqual([]);
    expect(notes).toEqual([expect.stringMatching(/^Unknown.*`A` \(.*0x401055, 0x40107A\)/)]);
  });
});

describe('IDA', () => {
  test.each([
    ['GET(BuildingClass*, p, ESI)', 'FootClass *'],
    ['GET_STACK(TechnoTypeClass* const, p, 0x10)', 'TechnoClass *'],
    ['GET_STACK(int, n, 0x4)', 'float'],
    ['GET(UnitClass*, p, ESI); GET(ObjectClass*, q, ECX); GET_STACK(FootClass*, t, 0x10)', undefined],
  ])('judges the type in %s', async (statement, type) => {
    const { diagnostics } = await check(hook('0x401006, A, 6', using(statement)), { settings: { idaUrl: ida.url } });
    expect(diagnostics.map(({ description }) => description)).toEqual(
      type ? [expect.stringContaining(`\`${type}\``)] : [],
    );
  });

  test('is asked nothing more if it has another file loaded', async () => {
    const other = await startIda(LISTING, { module: 'game.exe' });
    onTestFinished(other.close);
    const { failures, brief } = await check(hook('0x401007, A, 5'), { settings: { idaUrl: other.url } });
    expect(failures).toEqual([expect.stringContaining('it has `game.exe` loaded, not `gamemd.exe`')]);
    expect([brief, [...other.called]]).toEqual([[], ['server_health']]);
  });

  test('that is unreachable fails the check, unless the executable can stand in', async () => {
    const gone = await startIda(LISTING);
    await gone.close();
    const source = hook('0x401007, A, 5');
    const message = [
      expect.stringMatching(/cannot use IDA at 127\.0\.0\.1:\d+: it cannot be reached \(.*ECONNREFUSED/),
    ];
    expect(await check(source, { settings: { idaUrl: gone.url } })).toMatchObject({ failures: message });
    expect(await check(source, { settings: { idaUrl: gone.url, executable } })).toMatchObject({
      notes: message,
      failures: [],
      brief: ['boundary high'],
    });
  });
});

describe('the executable', () => {
  const game = gameOf(LISTING);

  test.each([
    [game.subarray(0, 1100), 'it is truncated: section .text ends at byte 1536, the file at 1100'],
    [game.subarray(0, 70), 'it is truncated: the PE header ends at byte 120, the file at 70'],
    [
      buildPe([{ name: '.text', address: TEXT, bytes: Buffer.of(0xc3) }], { is64: true }),
      'it is a 64-bit file, and Syringe works on 32-bit ones',
    ],
    ['', 'it is not a Windows executable'],
  ])('is refused with a reason (%#)', async (content, reason) => {
    const { failures } = await check(hook('0x401006, A, 6'), {
      settings: { executable: writeTemp('gamemd.exe', content) },
    });
    expect(failures).toEqual([`cannot use the executable \`gamemd.exe\`: ${reason}`]);
  });

  test('a hook on data is an error', async () => {
    expect((await check(hook('0x410000, A, 5'), { settings: { executable } })).first.description).toContain(
      'data, not code',
    );
  });

  test('what follows a call that never returns is not taken for code', async () => {
    const listing = '401000: E8 0B 00 00 00\n401005: B8 01 02 03 04 6C\n401010: EB FE';
    const settings = { executable: writeTemp('a.exe', gameOf(listing)) };
    expect((await check(hook('0x401000, A, 5', 'return 0x401006;'), { settings })).brief).toEqual([]);
  });

  test('damage anywhere gives a map or a reason, never a crash', () => {
    const damage = fc.array(fc.tuple(fc.nat(1200), fc.nat(255)), { maxLength: 60, size: 'max' });
    fc.assert(
      fc.property(damage, (changes) => {
        const bytes = Buffer.from(game);
        for (const [at, value] of changes) bytes[at] = value;
        try {
          new CodeMap(new PeFile(bytes));
        } catch (error) {
          expect(error.message).toMatch(/^it (is|has) /);
        }
      }),
      { numRuns: 300 },
    );
  });
});
