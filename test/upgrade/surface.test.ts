import { beforeAll, describe, expect, test } from 'vitest';
import { CURRENT } from './build.ts';
import { recordCommandLine } from './cli-scenario.ts';
import { migrationsOf } from './database.ts';
import { InProcess } from './in-process.ts';
import { missing, readPinned, VERSIONS } from './pinned.ts';
import { commandLineSurface, type Surface } from './surface.ts';

let current: Surface;
beforeAll(async () => {
  const build = new InProcess(CURRENT.root);
  current = await commandLineSurface(build, await recordCommandLine(build));
});

describe.each(VERSIONS)('what %s offered', (version) => {
  const released: Surface = readPinned(version, 'surface').commandLine;

  test.each(Object.keys(released))('none is missing: %s', (list) => {
    expect(released[list]).not.toEqual([]);
    expect(missing({ [list]: released[list]! }, current)).toEqual([]);
  });

  test('its migrations are unchanged, and come first', () => {
    const { migrations } = readPinned(version, 'release');
    expect(migrationsOf(CURRENT.root).slice(0, migrations.length)).toEqual(migrations);
  });
});
