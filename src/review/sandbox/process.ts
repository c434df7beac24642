import { type ChildProcess, fork } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import type { Change } from '../../core/change.ts';
import type { CheckResult } from '../../core/check.ts';
import type { FileOutcome, FileReply, FileRequest, FileStep, Task, ToChild, ToParent } from './protocol.ts';

export interface SandboxLimits {
  fileMs: number;
  checkMs: number;
  memoryMb: number;
}

/** How one attempt at a task ended. `file` is the one being inspected when the process was killed. */
export type Attempt = { result: CheckResult } | { failure: string; file?: FileStep };

interface Assignment {
  task: Task;
  change: Change;
  deadline: number;
  onFileFinished(step: string, path: string, outcome: FileOutcome): void;
}

const WATCH_INTERVAL_MS = 100;
const TASKS_PER_PROCESS = 200;

/** One child process, which does one task at a time within the limits. */
export class SandboxProcess {
  readonly #child: ChildProcess;
  readonly #limits: SandboxLimits;
  #tasksDone = 0;

  constructor(entry: string, limits: SandboxLimits) {
    this.#limits = limits;
    this.#child = fork(entry, {
      env: {},
      cwd: tmpdir(),
      execArgv: [`--max-old-space-size=${limits.memoryMb}`],
      serialization: 'advanced',
      // What a parser prints may quote the content, and so a secret.
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    this.#child.on('error', () => this.kill());
  }

  /** Native parsers give memory back late or never, so a process is replaced before it nears the cap. */
  get isReusable(): boolean {
    const isAlive = this.#child.connected && !this.#child.killed;
    return isAlive && this.#tasksDone < TASKS_PER_PROCESS && this.#residentMb() < this.#limits.memoryMb / 2;
  }

  kill(): void {
    this.#child.kill('SIGKILL');
  }

  /** Rejects only if a file could not be read, which is no fault of the check. */
  async attempt({ task, change, deadline, onFileFinished }: Assignment): Promise<Attempt> {
    const child = this.#child;
    const { fileMs, checkMs, memoryMb } = this.#limits;
    let file: FileStep | undefined;
    let fileMsUsed = 0;
    let pendingReads = 0;
    let watch: NodeJS.Timeout | undefined;

    try {
      return await new Promise<Attempt>((resolve, reject) => {
        const giveUp = (failure: string): void => {
          this.kill();
          resolve({ failure, file });
        };
        // Counting ticks, not the clock, spares a file the time in which we fetched for it or were stalled ourselves.
        watch = setInterval(() => {
          if (file && pendingReads === 0) fileMsUsed += WATCH_INTERVAL_MS;
          if (file && fileMsUsed > fileMs) giveUp(`took over ${fileMs / 1000} s`);
          else if (this.#residentMb() > memoryMb) giveUp(`needed over ${memoryMb} MB of memory`);
          else if (Date.now() > deadline) {
            file = undefined;
            giveUp(`took over ${checkMs / 1000} s`);
          }
        }, WATCH_INTERVAL_MS);

        child.on('close', (code, signal) => giveUp(`crashed (${signal ?? `exit code ${code}`})`));
        child.on('message', (message: ToParent) => {
          if (message.type === 'done') resolve({ result: message.result });
          else if (message.type === 'error') resolve({ failure: message.message });
          else if (message.type === 'progress') {
            const { finished, started } = message;
            if (finished) onFileFinished(finished.step, finished.path, finished.outcome);
            [file, fileMsUsed] = [started, 0];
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

  /** V8's own cap misses a native parser's memory. Outside Linux it is the only cap. */
  #residentMb(): number {
    try {
      return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${this.#child.pid}/status`, 'utf8'))?.[1] ?? 0) / 1024;
    } catch {
      return 0;
    }
  }
}

function answer(change: Change, request: FileRequest): Promise<FileReply> {
  const snapshot = change[request.side];
  return request.kind === 'list' ? snapshot.paths() : snapshot.files(request.paths, request.maxBytes);
}
