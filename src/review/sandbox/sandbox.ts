import { availableParallelism } from 'node:os';
import PQueue from 'p-queue';
import type { Change } from '../../core/change.ts';
import type { CheckResult } from '../../core/check.ts';
import type { Cap, Coverage } from '../../core/coverage.ts';
import { withStatus } from '../../core/coverage.ts';
import { packagePath } from '../../core/package.ts';
import { type SandboxLimits, SandboxProcess } from './process.ts';
import type { CheckInput, FileOutcome } from './protocol.ts';
import { Stopwatch } from './stopwatch.ts';
import { HAS_PROC } from './usage.ts';

export interface SandboxResult extends Omit<CheckResult, 'coverage'> {
  /** Absent if the whole check failed. */
  coverage?: Coverage;
  caps: Cap[];
  /** Why the check did not finish, for each file or for the whole of it. */
  failures: string[];
}

interface SandboxOptions extends Partial<SandboxLimits> {
  processes?: number;
  /** A script that calls `serveChecks`. */
  entry?: string;
}

const DEFAULT_LIMITS: SandboxLimits = {
  fileMs: 10_000,
  checkMs: 300_000,
  fileWallMs: 300_000,
  checkWallMs: 3_600_000,
  memoryMb: 1024,
  hasProc: HAS_PROC,
};

/** A pool of child processes with an empty environment, in which checks run under time and memory caps. */
export class Sandbox {
  readonly #queue: PQueue;
  readonly #entry: string;
  readonly #limits: SandboxLimits;
  readonly #idle: SandboxProcess[] = [];
  readonly #busy = new Set<SandboxProcess>();
  #isClosed = false;

  constructor({ processes, entry, ...limits }: SandboxOptions = {}) {
    this.#queue = new PQueue({ concurrency: processes ?? Math.max(2, Math.min(availableParallelism(), 4)) });
    this.#entry = entry ?? packagePath('dist/review/sandbox/child.js');
    this.#limits = { ...DEFAULT_LIMITS, ...limits };
  }

  /** Starts processes ahead of need, so that they load while the caller reads the change. */
  warm(count = this.#queue.concurrency): this {
    while (this.#idle.length + this.#busy.size < count) this.#idle.push(this.#spawn());
    return this;
  }

  run(checkId: string, change: Change, input: CheckInput): Promise<SandboxResult> {
    return this.#queue.add(() => this.#runToEnd(checkId, change, input));
  }

  close(): void {
    this.#isClosed = true;
    for (const child of [...this.#idle.splice(0), ...this.#busy]) child.kill();
  }

  /** When a file takes its process down, a new process goes on with the files after it. */
  async #runToEnd(checkId: string, change: Change, input: CheckInput): Promise<SandboxResult> {
    const { base: _base, head: _head, isAuthorTrusted, ...plainChange } = change;
    const task = { checkId, change: plainChange, input, finished: new Map<string, FileOutcome>() };
    const checkTime = new Stopwatch(this.#limits.checkMs, this.#limits.checkWallMs);
    const failures: string[] = [];
    const failed: string[] = [];
    const onFileFinished = (step: string, path: string, outcome: FileOutcome): void => {
      task.finished.set(step, outcome);
      if (!('failure' in outcome)) return;
      failures.push(`\`${path}\`: ${outcome.failure}`);
      failed.push(path);
    };

    for (;;) {
      const attempt = await this.#withProcess((child) => child.attempt({ task, change, checkTime, onFileFinished }));
      if (this.#isClosed) throw new Error('the review was interrupted');
      if ('result' in attempt)
        return {
          ...attempt.result,
          coverage: withStatus(attempt.result.coverage, 'failed', failed),
          failures: [...(attempt.result.failures ?? []), ...failures],
        };
      if (!attempt.file) return { diagnostics: [], caps: [], failures: [attempt.failure, ...failures] };
      onFileFinished(attempt.file.step, attempt.file.path, { failure: attempt.failure });
    }
  }

  async #withProcess<T>(use: (child: SandboxProcess) => Promise<T>): Promise<T> {
    let child = this.#idle.pop();
    while (child && !child.isReusable) {
      child.kill();
      child = this.#idle.pop();
    }
    child ??= this.#spawn();
    this.#busy.add(child);
    try {
      return await use(child);
    } finally {
      this.#busy.delete(child);
      if (child.isReusable) this.#idle.push(child);
      else child.kill();
    }
  }

  #spawn(): SandboxProcess {
    if (this.#isClosed) throw new Error('the review was interrupted');
    return new SandboxProcess(this.#entry, this.#limits);
  }
}
