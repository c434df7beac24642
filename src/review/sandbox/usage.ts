import type { ChildProcess } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { Worker } from 'node:worker_threads';

/** What a process has used so far. V8's own cap would miss a native parser's memory. */
export interface Usage {
  cpuMs: number;
  residentMb: number;
}

export const HAS_PROC = process.platform === 'linux' && existsSync('/proc/self/stat');
/** The argument that asks a child to report its own usage. */
export const REPORT_USAGE = '--report-usage';
export const SAMPLE_INTERVAL_MS = 100;

const USAGE_FD = 4;
/** Linux gives these times in hundredths of a second, whatever the kernel's own tick is. */
const MS_PER_CLOCK_TICK = 10;

/** Reads a child's usage from /proc. Once the child is gone, its last usage stands. */
export function usageFromProc({ pid }: ChildProcess): () => Usage {
  let usage: Usage = { cpuMs: 0, residentMb: 0 };
  return () => {
    try {
      const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
      // The command's name may hold spaces, so fields are counted from the bracket that ends it.
      const [user, system] = stat
        .slice(stat.lastIndexOf(')') + 2)
        .split(' ')
        .slice(11, 13);
      const residentKb = /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0;
      usage = { cpuMs: (Number(user) + Number(system)) * MS_PER_CLOCK_TICK, residentMb: Number(residentKb) / 1024 };
    } catch {
      // The child's `close` event reports its end.
    }
    return usage;
  };
}

/** Follows what a child's `reportUsage` writes, for systems with no /proc. */
export function usageFromReports(child: ChildProcess): () => Usage {
  let usage: Usage = { cpuMs: 0, residentMb: 0 };
  const input = child.stdio?.[USAGE_FD] as Readable | undefined;
  if (input) {
    createInterface({ input })
      .on('line', (line) => {
        const [cpuMs = 0, residentMb = 0] = line.split(' ').map(Number);
        usage = { cpuMs, residentMb };
      })
      // The child's `close` event reports its end.
      .on('error', () => {});
  }
  return () => usage;
}

/** Reports from a thread of its own, as a check may never yield. That thread is why /proc is preferred. */
export function reportUsage(): void {
  const script = `setInterval(() => {
    const { user, system } = process.cpuUsage();
    require('node:fs').writeSync(${USAGE_FD}, (user + system) / 1000 + ' ' + process.memoryUsage.rss() / 2 ** 20 + '\\n');
  }, ${SAMPLE_INTERVAL_MS})`;
  // Should the thread fail, the wall limits still hold.
  new Worker(script, { eval: true }).on('error', () => {}).unref();
}
