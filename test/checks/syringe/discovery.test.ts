import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { check, hook } from './support.ts';

const live = hook('0x401000, Live, 0x5');
const dead = 'DEFINE_HOOK(0x402000, Dead, 0x5) { return 0; }';
const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
// 0x5C is both a backslash and the second byte of this GBK character.
const TRAILING_BACKSLASH = [0x95, 0x5c];

describe('reading C++', () => {
  test.each([
    ['a line comment', `// ${dead}\n`],
    ['a continued line comment', `// see \\\n${dead}\n`],
    ['a block comment', `/*\n${dead}\n*/\n`],
    ['a string', `auto s = "\\" ${dead}";\n`],
    ['a raw string', `auto s = R"x(\n)" ${dead}\n)x";\n`],
    ['a quote in a character', `char c = '"'; // ${dead}\n`],
    ['a comment opener in a string', 'auto s = "/*";\n'],
    ['a digit separator', `int n = 1'000; /* '\n${dead} */\n`],
    ['#if 0', `#if 0\nit's off\n#ifdef A\n#else\n${dead}\n#endif\n#endif\n`],
    ['the #else of #if 1', `#if 1\n#elif A\n${dead}\n#else\n${dead}\n#endif\n`],
    ['a switch that the file sets', `#define OLD 0\n# if OLD && defined(B) // no\n${dead}\n#endif\n`],
    ['a macro that is never used', `#define UNUSED \\\n  ${dead}\n`],
  ])('%s hides what is in it, and no more', async (_, text) => {
    const { hooks, brief } = await check(text + live);
    expect(hooks).toMatchObject([{ name: 'Live', line: text.split('\n').length }]);
    expect(brief).toEqual([]);
  });

  test.each([
    ['GBK', bytes('// ', TRAILING_BACKSLASH, '\r\n', live)],
    ['GBK in a string', bytes('auto s = "', TRAILING_BACKSLASH, '"; /* "\n', dead, '*/', live)],
    ['Latin-1', bytes('auto s = "', [0xe9], '";\n', live)],
    ['UTF-16', Buffer.from(`\ufeff// 钩子\r\n${live}`, 'utf16le')],
    ['UTF-8 with a mark', `\ufeff#if 1\n${live}#endif`],
  ])('reads %s', async (_, source) => {
    expect((await check(source)).hooks).toMatchObject([{ name: 'Live', line: 2, returns: ['0'] }]);
  });

  test.each([
    ['DEFINE_HOOK(\n  0x4400f9, // here\n  A,\n  /* size */ 12\n) { return 0; }', '0x4400F9', 12],
    ['DEFINE_HOOK(4408EB, A, A) { return 0; }', '0x4408EB', 10],
    ['DEFINE_HOOK(492956, A, 10) { return 0; }', '0x492956', 16],
    ['constexpr DWORD At = 0x440000;\nDEFINE_HOOK(At + 0x10, A, 6u) { return 0; }', '0x440010', 6],
    ['#define MAKE(at, n) \\\n DEFINE_HOOK(at, n##_Fire, 7) { return 0; }\nMAKE(0x440000, Unit)', '0x440000', 7],
    ['DEFINE_JUMP(CALL6, 0x440000, GET_OFFSET(Fire));', '0x440000', 6],
    ['DEFINE_FUNCTION_JUMP(VTABLE, 0x7E0000, Unit<A, B>::Fire)', '0x7E0000', 4],
    ["DEFINE_PATCH(0x440000, 0x90,\n 0x90, '\\n');", '0x440000', 3],
    ['DEFINE_PATCH(0x440000, "a,b\\n" "\\x41");', '0x440000', 6],
    ['DEFINE_DYNAMIC_PATCH_TYPED(DWORD, Fix, 0x440000, 1, 2);', '0x440000', 8],
    ['DEFINE_NAKED_HOOK(0x440000, Bare) { __asm ret }', '0x440000', 5],
  ])('reads %s', async (source, address, size) => {
    expect(await check(source)).toMatchObject({ hooks: [{ address, size }], brief: [] });
  });

  test('aliases come from the config', async () => {
    const source = 'ASMJIT_PATCH(0x401000, A, 5) { return 0; }ASMJIT_PATCH_AGAIN(0x402000, A, 5)';
    const aliases = { ASMJIT_PATCH: 'DEFINE_HOOK', ASMJIT_PATCH_AGAIN: 'DEFINE_HOOK_AGAIN' };
    expect((await check(source, { config: { syringe: { aliases } } })).names).toEqual(['A', 'A']);
    expect((await check(source)).hooks).toBeUndefined();
  });

  test.each([
    ['#ifdef A\nDEFINE_HOOK(0x401000, H, 5)\n#else\nDEFINE_HOOK(0x401002, H, 6)\n#endif\n{ return 0x403000; }'],
    ['#if A\nDEFINE_HOOK(0x401000, H, 5) {\n#else\nDEFINE_HOOK(0x401002, H, 6) {\n#endif\nreturn 0x403000; }'],
  ])('branches of an #if share the body after them', async (source) => {
    const returns = ['0x403000'];
    expect(await check(source)).toMatchObject({ hooks: [{ returns }, { returns }], brief: [] });
  });

  test.each([
    ['DEFINE_HOOK(0x402000, A) { return 0; }', 'high', 'takes 3 arguments (address, name, size) and has 2'],
    ['DEFINE_HOOK(0x402000, A, 5\n{ return 0; }', 'high', 'never closed'],
    ['DEFINE_HOOK(0x40G000, A, 5) { return 0; }', 'high', 'address `0x40G000`'],
    ['DEFINE_HOOK(0x402000, A, -5) { return 0; }', 'high', 'size -0x5'],
    ['DEFINE_HOOK(0x402000, A, 5) { return 0;', 'high', 'no complete body'],
    ['DEFINE_HOOK(Offsets::Fire, A, 5) { return 0; }', 'medium', 'address `Offsets::Fire`'],
    ['DEFINE_JUMP(FAR, 0x402000, 0x403000);', 'medium', 'one of LJMP'],
  ])('names what is wrong with %s', async (source, severity, cause) => {
    const { diagnostics, names } = await check(`${source}\n${live}`);
    expect(diagnostics).toMatchObject([{ rule: 'syringe/malformed', severity, line: 1 }]);
    expect(diagnostics[0].description).toContain(cause);
    expect(names).toContain('Live');
  });

  test('refuses a macro bomb and endless nesting by name, and still checks the other files', async () => {
    const levels = Array.from({ length: 30 }, (_, n) => `#define M${n + 1} M${n} M${n} M${n}\n`).join('');
    const deep = hook('0x403000, Deep, 5', `${'{'.repeat(9999)}${'}'.repeat(9999)}`);
    const { failures, names } = await check({
      head: { 'a.cpp': `${levels}M30\n${dead}`, 'b.cpp': live, 'c.cpp': deep },
    });
    expect(failures).toEqual([
      '`a.cpp`: its macros expand to too much code',
      '`Deep` in `c.cpp`: its code nests too deeply',
    ]);
    expect(names).toEqual(['Live']);
  });

  test('no token soup makes it fail, or hides a hook before it', async () => {
    const pieces =
      `{ } ( ) [ ] ; , : ? < > = & :: -> " ' /* */ // \\ # 0 0x401000 R Origin x R"( return if else switch case default enum for do goto break const DEFINE_HOOK( DEFINE_PATCH( GET( R->EAX( \n#if \n#else \n#endif \n#define \n`.split(
        ' ',
      );
    await fc.assert(
      fc.asyncProperty(fc.array(fc.constantFrom(...pieces), { maxLength: 60, size: 'max' }), async (soup) => {
        const { failures, names } = await check(live + hook('0x402000, Soup, 5', soup.join(' ')));
        expect(failures).toEqual([]);
        expect(names).toContain('Live');
      }),
      { numRuns: 500 },
    );
  });
});

describe('returns', () => {
  const prelude = `#define FAR 0x409000
namespace Exits { constexpr DWORD Out = 0x408000; enum class Way : DWORD { Left = 0x407000 }; }
static DWORD Pick(REGISTERS* R, DWORD yes) { if (R->EAX()) return yes; return 0; }
static DWORD Again() { return Again(); }
`;
  test.each([
    ['enum { A = 0x402000, B, C = A + 0x10 }; if (x) return B; return C;', '0x402001 0x402010'],
    ['return a ? 0x402000u : b<int>(c) ? (0) : 0X40300A;', '0x402000 0 0x40300A'],
    ['return x ? R->Origin() + 0x44 : R->Origin() - 6;', '0x401044 0x400FFA'],
    ['const DWORD skip { 0x402000 }; return static_cast<DWORD>(skip);', '0x402000'],
    ['if (x) return FAR; else if (y) return Exits::Out; return (DWORD)Exits::Way::Left;', '0x409000 0x408000 0x407000'],
    ['DWORD to = 0; if (x) to = 0x402000; else to = 0x403000; return to;', '0x402000 0x403000'],
    ['DWORD to = 0; for (;;) { if (x) return to; to = 0x402000; }', '0 0x402000'],
    ['enum { A = 0x402000, B = 0x403000 } to = A; if (x) to = B; return to;', '0x403000 0x402000'],
    ['DWORD to = 0; Choose(to); return to;', '0 ?'],
    ['auto f = [&](int a) -> bool { return 1; }; sort(v, [](auto) { return 2; }); return 0;', '0'],
    ['struct S { int f() { return 3; } }; GET(int, a, EAX) return 0;', '0'],
    ['auto leave = [R](DWORD to) { R->EAX(0); return to; }; return leave(0x402000);', '0x402000'],
    ['retfunc_fixed<DWORD> done(R, 0x402000, 15); return done();', '0x402000'],
    ['return Pick(R, 0x402000);', '0x402000 0'],
    ['if (x) goto out; return 0; out: return 0x402000;', '0 0x402000'],
    ['\n#ifdef A\nreturn 0x402000;\n#endif\nreturn 0;', '0x402000 0'],
    ['return Again();', '?'],
    ['return table[i];', '?'],
  ])('%s', async (body, expected) => {
    const { hooks, brief } = await check(prelude + hook('0x401000, A, 5', body));
    expect(hooks[0].returns).toEqual(expected.split(' '));
    expect(brief).toEqual(expected.includes('?') ? ['unresolved-return low'] : []);
  });

  test('arithmetic agrees with JavaScript', async () => {
    const { sum } = fc.letrec((tie) => ({
      sum: fc.oneof(
        { maxDepth: 3 },
        fc.nat(9).map(String),
        tie('pair'),
        tie('pair').map((text) => `(${text})`),
      ),
      pair: fc
        .tuple(tie('sum'), fc.constantFrom('+', '-', '*', '|', '&', '^'), tie('sum'))
        .map((parts) => parts.join(' ')),
    }));
    await fc.assert(
      fc.asyncProperty(sum, async (text) => {
        const { hooks } = await check(hook('0x401000, A, 5', `return 0x10000000 + (${text});`));
        expect(Number(hooks[0].returns[0])).toBe(0x10000000 + new Function(`return ${text}`)());
      }),
    );
  });
});

describe('what a change touches', () => {
  const [a, b] = [hook('0x401000, A, 0x3'), hook('0x402000, B, 0x5', 'return 0x403000;')];
  const between = (base, head) => check({ base, head });

  test('a changed body counts, and its untouched neighbour does not', async () => {
    const { names, brief } = await between({ 'h.cpp': a + b }, { 'h.cpp': a + b.replace('return', 'Log(); return') });
    expect([names, brief]).toEqual([['B'], []]);
  });

  test('so does a changed constant outside it', async () => {
    const file = (to) => ({ 'h.cpp': `${a}enum { To = ${to} };\n${hook('0x402000, B, 5', 'return To;')}` });
    expect(await between(file('0x403000'), file('0x401001'))).toMatchObject({
      names: ['B'],
      brief: ['return-conflict high'],
    });
  });

  test('so does the body that a hook in another file shares', async () => {
    const again = { 'again.cpp': 'DEFINE_HOOK_AGAIN(0x404000, B, 0x2)\n' };
    const { names, brief } = await between({ ...again, 'h.cpp': b }, { ...again, 'h.cpp': hook('0x402000, B, 0x5') });
    expect([names, brief]).toEqual([['B', 'B'], ['too-small high']]);
  });

  test.each([
    ['an old fault in it is a note', a, a.replace('return', 'Log(); return'), 'low'],
    ['unless its size changed', a, a.replace('0x3', '0x4'), 'high'],
    ['or the change made it worse', a.replace('return 0', 'return 0x403000'), a, 'high'],
  ])('%s', async (_, before, after, severity) => {
    expect((await between({ 'h.cpp': before }, { 'h.cpp': after })).brief).toEqual([`too-small ${severity}`]);
  });

  test('a move, new layout or new comment does not', async () => {
    const moved = { 'h.cpp': b, 'other.cpp': a.replace('\t', '    // note\n    ') };
    expect(await between({ 'h.cpp': a + b }, moved)).toMatchObject({ hooks: [], brief: [] });
  });

  test('taking a hook out of #if 0 adds it', async () => {
    expect((await between({ 'h.cpp': `#if 0\n${a}#endif\n` }, { 'h.cpp': a })).names).toEqual(['A']);
  });

  test.each(['int main() { return 0; }', 'DEFINE_HOOK(on_start, void (*)(int));\nDEFINE_PATCH(name);'])(
    'C++ without hooks gets no word',
    async (source) => {
      const result = await check(source, { settings: { executable: '/no/such/file' } });
      expect(result).toMatchObject({ diagnostics: [], hooks: undefined, failures: [] });
      expect(result.notes).toBeUndefined();
    },
  );
});
