import { beforeAll, describe, expect, test } from 'vitest';
import { proofmark } from '../support/cli.ts';
import { Build, CURRENT, type Env } from './build.ts';
import { recordCommandLine } from './cli-scenario.ts';
import { migrationsOf } from './database.ts';
import { missing, readPinned, VERSIONS } from './pinned.ts';
import { commandLineSurface, type Surface } from './surface.ts';

/** Listing the names takes over thirty commands, and a process for each would be most of the time. */
class InProcess extends Build {
  override run(cwd: string, args: string[], env: Env = {}) {
    return proofmark(cwd, args, { env });
  }
}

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
