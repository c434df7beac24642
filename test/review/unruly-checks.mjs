// A sandbox whose one check does what each file's name says.
import { serveChecks } from '../../src/review/sandbox/serve-checks.ts';

const hoard = [];
const BEHAVIOURS = {
  hang() {
    for (;;);
  },
  sleep: () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 800),
  stop: () => process.kill(process.pid, 'SIGSTOP'),
  crash: () => process.kill(process.pid, 'SIGKILL'),
  hoard() {
    // Outside V8's heap, as a native parser's memory is.
    while (hoard.length < 40) hoard.push(Buffer.alloc(2 ** 24, 1));
    for (;;);
  },
  throw() {
    throw new Error('cannot parse');
  },
};

async function run(change, { eachFile }) {
  const seen = await eachFile(change.files, async ({ path }) => BEHAVIOURS[path]?.() ?? change.head.text(path));
  const diagnostics = [...seen].map(([file, description]) => ({
    ...{ rule: 'test/seen', file, line: 1, endLine: 1, severity: 'low', confidence: 'high' },
    ...{ description, suggestion: '', fix: { line: 1, endLine: 1, lines: [description] } },
  }));
  return {
    diagnostics,
    coverage: { read: change.files.map(({ path }) => path) },
    notes: Object.keys(process.env),
    secrets: ['hunter2'],
  };
}

serveChecks([{ id: 'unruly', run }]);
