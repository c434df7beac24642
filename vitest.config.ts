import { existsSync, readFileSync, statfsSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

/** These need Postgres. */
const SERVICE = ['test/{service,upgrade}/**/*.test.ts'];
/** These run whole commands, sandboxes or servers on loopback. */
const INTEGRATION = [
  'test/{cli,stand-in}/**/*.test.ts',
  'test/**/{command,code-review}.test.ts',
  'test/network/clients.test.ts',
  'test/consult/{consult,real-tools}.test.ts',
  'test/discover/{issues,search,terminal}.test.ts',
  'test/{agents/review,checks/syringe/forks,git/change,git/shallow,models/clouds,models/providers,models/servers,review/coverage,review/passes,review/softening,review/spending,review/sandbox}.test.ts',
];

const GITHUB_API = 'test/stand-in/published-api.ts';

/** Git and Postgres flush what they write, which is free in memory. A container's /dev/shm is too small for that. */
function tempDirInMemory() {
  const mounts = existsSync('/proc/mounts') ? readFileSync('/proc/mounts', 'utf8') : '';
  if (!mounts.includes(' /dev/shm tmpfs rw') || / \/dev\/shm .*noexec/.test(mounts)) return {};
  const { bavail, bsize } = statfsSync('/dev/shm');
  return bavail * bsize > 2 ** 32 ? { TMPDIR: '/dev/shm' } : {};
}

const shared = {
  setupFiles: ['test/support/setup.ts'],
  // The files that one worker runs share their modules, as loading them takes longer than most tests do.
  isolate: false,
  unstubEnvs: true,
  // The projects load the same sources, and so share what has been compiled.
  experimental: { fsModuleCache: true },
  // Generous, because tests start real processes and nothing here measures speed.
  testTimeout: 120_000,
  hookTimeout: 120_000,
};

export default defineConfig({
  test: {
    // One more than two cores, as a worker often waits for Postgres or git.
    maxWorkers: 3,
    // graphile-worker prints a trace when a test takes its database away.
    onConsoleLog: (log) => !/^Trace: .*graphile-worker/s.test(log),
    projects: [
      {
        test: {
          ...shared,
          name: 'app',
          include: SERVICE,
          env: tempDirInMemory(),
          globalSetup: [GITHUB_API, 'test/support/postgres.ts'],
        },
      },
      { test: { ...shared, name: 'integration', include: INTEGRATION, exclude: SERVICE, globalSetup: [GITHUB_API] } },
      { test: { ...shared, name: 'quick', include: ['test/**/*.test.ts'], exclude: [...SERVICE, ...INTEGRATION] } },
    ],
  },
});
