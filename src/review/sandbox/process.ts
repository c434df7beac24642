import { type ChildProcess, fork } from 'node:child_process';
import { tmpdir } from 'node:os';
import type { Change } from '../../core/change.ts';
import { isTrusted } from '../../core/change.ts';
import type { CheckResult } from '../../core/check.ts';
import type { Cap } from '../../core/coverage.ts';
import type { FileOutcome, FileReply, FileRequest, FileStep, Task, ToChild, ToParent } from './protocol.ts';
import { Stopwatch } from './stopwatch.ts';
import { REPORT_USAGE, SAMPLE_INTERVAL_MS, type Usage, usageFromProc, usageFromReports } from './usage.ts';

export interface SandboxLimits {
  /** CPU time. */
  fileMs: number;
  checkMs: number;
  fileWallMs: number;
  checkWallMs: number;
  memoryMb: number;
  /** Whether a child's usage is read from /proc. If not, the child reports it. */
  hasProc: boolean;
}

/** How one attempt at a task ended. `file` is the one being inspected when the process was killed. */
export type Attempt = { result: CheckResult & { caps: Cap[] } } | { failure: string; file?: FileStep };

interface Assignment {
  task: Task;
  change: Change;
  /** It runs on through every attempt at the task. */
  checkTime: Stopwatch;
  onFileFinished(step: string, path: string, outcome: FileOutcome): void;
}

/** After a stall of ours, one sample can span many files whose messages we have yet to read. */
const MAX_FILE_SAMPLE_MS = 4 * SAMPLE_INTERVAL_MS;
const TASKS_PER_PROCESS = 200;

/** One child process, which does one task at a time within the limits. */
export class SandboxProcess {
  readonly #child: ChildProcess;
  readonly #limits: SandboxLimits;
  readonly #usage: () => Usage;
  #tasksDone = 0;

  constructor(entry: string, limits: SandboxLimits) {
    this.#limits = limits;
    this.#child = fork(entry, limits.hasProc ? [] : [REPORT_USAGE], {
      env: {},
      cwd: tmpdir(),
      execArgv: [`--max-old-space-size=${limits.memoryMb}`],
      serialization: 'advanced',
      // What a parser prints may quote the content, and so a secret.
      stdio: ['ignore', 'ignore', 'ignore', 'ipc', limits.hasProc ? 'ignore' : 'pipe'],
    });
    this.#child.on('error', () => this.kill());
    this.#usage = (limits.hasProc ? usageFromProc : usageFromReports)(this.#child);
  }

  /** Native parsers give memory back late or never, so a process is replaced before it nears the cap. */
  get isReusable(): boolean {
    const isAlive = this.#child.connected && !this.#child.killed;
    return isAlive && this.#tasksDone < TASKS_PER_PROCESS && this.#usage().residentMb < this.#limits.memoryMb / 2;
  }

  kill(): void {
    this.#child.kill('SIGKILL');
  }

  /** Rejects only if a file could not be read, which is no fault of the check. */
  async attempt({ task, change, checkTime, onFileFinished }: Assignment): Promise<Attempt> {
    const child = this.#child;
    const { fileMs, fileWallMs, memoryMb } = this.#limits;
    let file: FileStep | undefined;
    let fileTime = new Stopwatch(fileMs, fileWallMs);
    let lastCpuMs = this.#usage().cpuMs;
    let pendingReads = 0;
    let watch: NodeJS.Timeout | undefined;

    try {
      return await new Promise<Attempt>((resolve, reject) => {
        const giveUp = (failure: string): void => {
          this.kill();
          resolve({ failure, file });
        };
        watch = setInterval(() => {
          const { cpuMs, residentMb } = this.#usage();
          const spentMs = cpuMs - lastCpuMs;
          lastCpuMs = cpuMs;
          const checkFailure = checkTime.tick(spentMs);
          // A file is spared the time in which we fetch for it.
          const fileFailure = file && pendingReads === 0 && fileTime.tick(Math.min(spentMs, MAX_FILE_SAMPLE_MS));
          if (fileFailure) giveUp(fileFailure);
          else if (residentMb > memoryMb) giveUp(`needed over ${memoryMb} MB of memory`);
          else if (checkFailure) {
            file = undefined;
            giveUp(checkFailure);
          }
        }, SAMPLE_INTERVAL_MS);

        child.on('close', (code, signal) => giveUp(`crashed (${signal ?? `exit code ${code}`})`));
        child.on('message', (message: ToParent) => {
          if (message.type === 'done') resolve({ result: message.result });
          else if (message.type === 'error') resolve({ failure: message.message });
          else if (message.type === 'progress') {
            const { finished, started } = message;
            if (finished) onFileFinished(finished.step, finished.path, finished.outcome);
            [file, fileTime] = [started, new Stopwatch(fileMs, fileWallMs)];
          } else {
            pendingReads++;
            answer(change, message.request)
              .then((reply) => this.#send({ type: 'reply', id: message.id, reply }))
              .catch((error: unknown) => {
                this.kill();
                reject(error);
              })
              .finally(() => pendingReads--);
          }
        });
        this.#send({ type: 'task', task });
      });
    } finally {
      clearInterval(watch);
      child.removeAllListeners('message').removeAllListeners('close');
      this.#tasksDone++;
    }
  }

  #send(message: ToChild): void {
    // A failed send means that the process is gone, which `close` reports.
    this.#child.send(message, () => {});
  }
}

function answer(change: Change, request: FileRequest): Promise<FileReply> {
  if (request.kind === 'trust') return isTrusted(change);
  const snapshot = change[request.side];
  return request.kind === 'list' ? snapshot.paths() : snapshot.files(request.paths, request.maxBytes);
}
