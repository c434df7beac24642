import { Readable } from 'node:stream';
import { CommanderError } from 'commander';
import { reportFailure } from '../../src/cli/failure.ts';
import { buildProgram } from '../../src/cli/program.ts';
import { spawnProofmark, userEnv } from './built-cli.ts';
import { shareSandbox } from './shared-sandbox.ts';

let isRunning = false;

/** Runs a command in this process, with the folder, environment and streams that a new process would have. */
export async function proofmark(cwd: string, args: string[], { env = {}, input = '' } = {}) {
  // A process has one working folder, so a command that overlaps another gets its own.
  if (isRunning) return spawnProofmark(cwd, args, { env, input });
  const output = { stdout: '', stderr: '' };
  const capture = (stream: keyof typeof output) =>
    replace(process[stream], 'write', (chunk: string) => {
      output[stream] += chunk;
      return true;
    });
  const restores = [
    enter(cwd),
    setEnv(userEnv(env)),
    replace(process, 'stdin', Readable.from([Buffer.from(input)], { objectMode: false })),
    capture('stdout'),
    capture('stderr'),
    shareSandbox(),
  ];
  isRunning = true;
  try {
    return { code: await exitCodeOf(args), ...output, json: () => JSON.parse(output.stdout) };
  } finally {
    isRunning = false;
    process.exitCode = undefined;
    for (const restore of restores) restore();
  }
}

async function exitCodeOf(args: string[]) {
  try {
    await buildProgram().parseAsync(args, { from: 'user' });
    return process.exitCode ?? 0;
  } catch (error) {
    return error instanceof CommanderError && error.exitCode === 0 ? 0 : reportFailure(error, args);
  }
}

function enter(dir: string) {
  const before = process.cwd();
  process.chdir(dir);
  return () => process.chdir(before);
}

/** Changes `process.env` in place, because `os.homedir()` and child processes read the real environment. */
function setEnv(env: Record<string, string | undefined>) {
  const before = { ...process.env };
  for (const name of Object.keys(before)) delete process.env[name];
  for (const [name, value] of Object.entries(env)) if (value !== undefined) process.env[name] = value;
  return () => void setEnv(before);
}

function replace(target: object, key: string, value: unknown) {
  const before = Object.getOwnPropertyDescriptor(target, key);
  Object.defineProperty(target, key, { value, configurable: true, writable: true });
  return () => (before ? Object.defineProperty(target, key, before) : Reflect.deleteProperty(target, key));
}
