import { spawn } from 'node:child_process';
import { killGroup, killOnExit, killTree } from './process-tree.ts';
import type { Output } from './tool.ts';

interface ProcessOptions {
  command: string;
  args: string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
  input: string;
  timeoutMs: number;
}

export interface ProcessResult extends Output {
  exitCode: number | null;
  /** Why we ended it, if we did. */
  cutOff?: 'time' | 'size';
}

export const MAX_OUTPUT_MB = 32;
/** How long output may trail the exit, when something that the tool left behind holds its pipes open. */
const DRAIN_MS = 1000;

/** Runs a program with no shell. Nothing that it started outlives the call. */
export function runProgram({ command, args, cwd, env, input, timeoutMs }: ProcessOptions): Promise<ProcessResult> {
  return new Promise((resolve, reject) => {
    const child = spawn(command, args, { cwd, env, detached: true }).on('error', reject);
    const { pid } = child;
    if (pid === undefined) return;
    const unregister = killOnExit(pid);
    const output = { stdout: '', stderr: '' };
    let cutOff: ProcessResult['cutOff'];
    let hasExited = false;

    const stop = (reason: ProcessResult['cutOff']): void => {
      if (!cutOff && !hasExited) killTree(pid);
      cutOff ??= reason;
    };
    let timer = setTimeout(stop, timeoutMs, 'time');
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream].setEncoding('utf8').on('data', (chunk: string) => {
        if (output[stream].length > MAX_OUTPUT_MB * 2 ** 20) stop('size');
        else output[stream] += chunk;
      });
    }
    child.on('exit', () => {
      hasExited = true;
      clearTimeout(timer);
      killGroup(pid);
      unregister();
      timer = setTimeout(() => {
        child.stdout.destroy();
        child.stderr.destroy();
      }, DRAIN_MS);
    });
    child.on('close', (exitCode) => {
      clearTimeout(timer);
      resolve({ ...output, exitCode, cutOff });
    });
    // It may exit before it has read everything; its output then tells why.
    child.stdin.on('error', () => {}).end(input);
  });
}
