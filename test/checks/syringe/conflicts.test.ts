import { describe, expect, test } from 'vitest';
import { check, hook } from './support.ts';

const to = (address) => `return ${address};`;

describe('between hooks', () => {
  test.each([
    ['small, and can return 0', hook('0x401000, A, 4'), ['too-small high']],
    ['small, and never does', hook('0x401000, A, 0', to('0x402000')), ['too-small medium']],
    [
      'small, in a chain that steals enough',
      hook('0x401000, A, 0') + hook('0x401000, B, 6'),
      ['stacked medium', 'too-small medium'],
    ],
    [
      'three in a chain',
      hook('0x401000, A, 6') + hook('0x401000, B, 6') + hook('0x401000, C, 6'),
      ['stacked low', 'stacked low'],
    ],
    ['touching', hook('0x401000, A, 6') + hook('0x401006, B, 6'), []],
    ['one shared byte', hook('0x401000, A, 6') + hook('0x401005, B, 6'), ['overlap high']],
    [
      'the jump of a small hook',
      hook('0x401000, A, 0', to('0x402000')) + hook('0x401004, B, 6'),
      ['overlap high', 'too-small medium'],
    ],
    ['a patch inside a hook', `${hook('0x40103E, A, 6')}DEFINE_PATCH(0x401042, 0x90);`, ['overlap high']],
    ['to its own address', hook('0x401000, A, 6', to('R->Origin()')), ['return-conflict high']],
    ['into its own bytes', hook('0x401000, A, 8', to('0x401005')), ['return-conflict high']],
    [
      'to the start and the end of another',
      hook('0x401000, A, 6', to('x ? 0x402000 : 0x402006')) + hook('0x402000, B, 6'),
      [],
    ],
    [
      'a jump into a hook',
      `DEFINE_JUMP(LJMP, 0x401000, 0x402001);\n${hook('0x402000, B, 6')}`,
      ['return-conflict high'],
    ],
    ['into patched code', `${hook('0x401000, A, 6', to('0x402001'))}DEFINE_PATCH(0x402000, 0x56, 0x57);`, []],
    [
      'after one that may return 0',
      hook('0x401000, A, 6', to('x ? 0 : 0x402000')) + hook('0x401000, B, 6'),
      ['stacked low'],
    ],
    [
      'after one that never does',
      hook('0x401000, A, 6', to('0x402000')) + hook('0x401000, B, 6'),
      ['shadowed medium', 'stacked low'],
    ],
  ])('%s', async (_, source, expected) => {
    expect((await check(source)).brief).toEqual(expected);
  });

  test.each([
    ['#ifdef A', '#ifndef A', []],
    ['#if defined(A)', '#if !defined A', []],
    ['#if V == 1', '#if V == 2', []],
    ['#ifdef A', '#ifdef B', ['overlap high']],
  ])('under %s and %s', async (first, second, expected) => {
    const head = {
      'a.cpp': `${first}\n${hook('0x401000, A, 6')}#endif`,
      'b.cpp': `${second}\n${hook('0x401002, B, 6')}#endif`,
    };
    expect((await check({ head })).brief).toEqual(expected);
  });

  test.each([
    'return R->Origin() == 0x401000 ? 0x402000 : 0;',
    'const auto at = R->Origin(); if (at != 0x401000) return 0; return 0x402000;',
    'DWORD to = 0; switch (R->Origin()) { default: break; case 0x401000: to = 0x402000; break; } return to;',
  ])('a shared body is judged for each origin: %s', async (body) => {
    const { brief, hooks } = await check(`DEFINE_HOOK_AGAIN(0x401000, A, 2)\n${hook('0x402000, A, 6', body)}`);
    expect(brief).toEqual(['too-small medium']);
    expect(hooks[0].returns.toSorted()).toEqual(['0', '0x402000']);
  });

  test('a new hook answers for what it does to an old one, and names it', async () => {
    const base = { 'old.cpp': hook('0x401000, Old, 6', to('0x402003')) };
    const { diagnostics } = await check({ base, head: { ...base, 'new.cpp': hook('0x402000, New, 6') } });
    expect(diagnostics).toMatchObject([{ rule: 'syringe/return-conflict', file: 'new.cpp', line: 1 }]);
    expect(diagnostics[0].description).toBe(
      '`New` (0x402000–0x402005) overwrites 0x402003, to which `Old` (0x401000–0x401005) in `old.cpp:1` returns.',
    );
  });

  test('between files, the project file gives the order', async () => {
    const head = { 'src/a.cpp': hook('0x401000, A, 6'), 'src/b.cpp': hook('0x401000, B, 6', to('0x402000')) };
    const project = '<ClCompile Include="src\\b.cpp" /><ClCompile Include="src\\a.cpp" />';
    expect((await check({ head })).brief).toEqual(['stacked low']);
    expect((await check({ head: { ...head, 'Mod.vcxproj': project } })).brief).toContain('shadowed medium');
  });
});

test.each([
  ['auto const at = Aim(); R->EAX(&at);', true],
  ['CoordStruct at; R->Stack<void*>(0x8, &at.X);', true],
  ['GET(int, n, ECX); R->EDX(reinterpret_cast<DWORD>(&n));', true],
  ['char text[32]; R->ECX((DWORD)text);', true],
  ['int n = 0; int* p = &n; R->ESI(p);', true],
  ['int n; REF_STACK(int*, slot, 4); slot = &n;', true],
  ['std::vector<int> a, b; R->EAX(&b);', true],
  ['static CoordStruct at; R->EAX(&at);', false],
  ['auto& at = Aim(); R->EAX(&at);', false],
  ['REF_STACK(CellStruct, cell, 8); R->EAX(&cell);', false],
  ['GET(Unit*, p, ESI); R->EAX(&p->Location); R->ECX(&p[1]);', false],
  ['CellStruct cell; R->EAX(*(int*)&cell); R->ECX(Find(&cell));', false],
  ['int mask = 1; R->EAX((flags) & mask);', false],
  ['{ int shared; } R->EAX(&shared);', false],
])('%s dangles: %s', async (body, dangles) => {
  const { brief } = await check(`DEFINE_HOOK_AGAIN(0x402000, A, 5)\n${hook('0x401000, A, 5', `${body} return 0;`)}`);
  expect(brief).toEqual(dangles ? ['dangling-pointer medium'] : []);
});
