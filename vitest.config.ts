import { defineConfig } from 'vitest/config';

/** These need Postgres. */
const SERVICE = ['test/{service,upgrade}/**/*.test.ts'];
/** These run whole commands, on real repositories and against servers on loopback. */
const COMMANDS = [
  'test/cli/**/*.test.ts',
  'test/**/{command,code-review}.test.ts',
  'test/consult/{consult,real-tools}.test.ts',
  'test/discover/{issues,search,terminal}.test.ts',
];

const shared = {
  setupFiles: ['test/support/setup.ts'],
  // The files that one worker runs share their modules, as loading them takes longer than most tests do.
  isolate: false,
  unstubEnvs: true,
  // Generous, because tests start real processes and nothing here measures speed.
  testTimeout: 120_000,
  hookTimeout: 120_000,
};

export default defineConfig({
  test: {
    maxWorkers: 3,
    // graphile-worker prints a trace when a test takes its database away.
    onConsoleLog: (log) => !/^Trace: .*graphile-worker/s.test(log),
    projects: [
      { test: { ...shared, name: 'app', include: SERVICE, globalSetup: ['test/support/postgres.ts'] } },
      { test: { ...shared, name: 'commands', include: COMMANDS, exclude: SERVICE } },
      { test: { ...shared, name: 'quick', include: ['test/**/*.test.ts'], exclude: [...SERVICE, ...COMMANDS] } },
    ],
  },
});
