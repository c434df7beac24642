import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { proofmark } from '../../support/cli.ts';
import { writeTemp } from '../../support/pe.ts';
import { Repo } from '../../support/repo.ts';
import { check, hook } from './support.ts';

const listing = (...sources) => sources.map((source) => `<ClCompile Include="${source}" />`).join('\n');
const built = {
  'A.cpp': hook('0x440000, A, 6'),
  'B.cpp': hook('0x450000, B, 6'),
  'Mod.vcxproj': listing('A.cpp', 'B.cpp'),
};
const stray = { 'Old.cpp': hook('0x440002, Old, 6') };

test('a conflict with a file that nothing compiles is a note', async () => {
  const { brief, first } = await check({ head: { ...built, ...stray } });
  expect(brief).toEqual(['overlap low']);
  expect(first.suggestion).toContain('No `.vcxproj` compiles `Old.cpp`');
});

test.each([
  { 'Mod.vcxproj': listing('A.cpp', 'B.cpp', 'O*.cpp') },
  { 'CMakeLists.txt': '' },
  { 'Mod.vcxproj': listing('A.cpp') },
])('every file counts as built where the project file may not list them all (%#)', async (files) => {
  expect((await check({ head: { ...built, ...stray, ...files } })).brief).toEqual(['overlap high']);
});

test('a file that a change adds counts as built', async () => {
  const repo = new Repo();
  repo.commit(built);
  repo.commit(stray);
  expect((await proofmark(repo.dir, ['check-hooks', '--commit', 'HEAD'])).code).toBe(1);
});

test('a hook macro that has no alias is named', async () => {
  const source = `\n${hook('0x440000, A, 6').replace('DEFINE_HOOK', 'MY_PATCH')}`;
  const settings = { isAsked: true };
  expect((await check(source, { settings })).notes?.[0]).toContain('`MY_PATCH: DEFINE_HOOK`');
  const config = { syringe: { aliases: { MY_PATCH: 'DEFINE_HOOK' } } };
  expect((await check(source, { settings, config })).notes?.join()).not.toContain('MY_PATCH');
});

test("another extension's checkout serves as its list", async () => {
  const against = (text) =>
    check(hook('0x440002, Ours, 6'), { settings: { references: [dirname(writeTemp('Theirs.cpp', text))] } });
  expect((await against(hook('0x440000, Theirs, 6'))).brief).toEqual(['overlap high']);
  expect((await against('int main() {}')).failures?.[0]).toContain('no C++ file in that folder defines one');
});
