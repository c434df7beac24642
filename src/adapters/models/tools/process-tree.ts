import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { groupBy } from '../../../core/collections.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const running = new Set<number>();

/** Kills the group that `leader` leads, and those of its descendants that started a group of their own. */
export function killTree(leader: number): void {
  const children = groupBy(processTable(), ([, parent]) => parent);
  const tree = new Set([leader]);
  for (const member of tree) for (const [pid] of children.get(member) ?? []) tree.add(pid);
  for (const pid of tree) {
    kill(-pid);
    kill(pid);
  }
}

/** Kills what is left of the group of a process that has ended. */
export function killGroup(leader: number): void {
  kill(-leader);
}

/** A separate process group misses the terminal's Ctrl-C, so it is killed when we exit. The result cancels that. */
export function killOnExit(leader: number): () => void {
  if (running.size === 0) listen('on');
  running.add(leader);
  return () => {
    if (running.delete(leader) && running.size === 0) listen('off');
  };
}

function listen(method: 'on' | 'off'): void {
  const emitter: NodeJS.EventEmitter = process;
  emitter[method]('exit', killAll);
  for (const signal of SIGNALS) emitter[method](signal, onSignal);
}

function killAll(): void {
  for (const leader of running) killTree(leader);
}

function onSignal(signal: NodeJS.Signals): void {
  // If another listener handles the signal, the process stops gracefully and the `exit` listener does the killing.
  if (process.listenerCount(signal) > 1) return;
  killAll();
  listen('off');
  process.kill(process.pid, signal);
}

function kill(pid: number): void {
  try {
    process.kill(pid, 'SIGKILL');
  } catch {
    // It has ended already, or leads no group.
  }
}

/** Slim containers have no `ps`, and macOS has no `/proc`. */
function processTable(): [pid: number, parent: number][] {
  if (!existsSync('/proc/self/stat')) {
    const rows = readOrEmpty(() => execFileSync('/bin/ps', ['-A', '-o', 'pid=', '-o', 'ppid='], { encoding: 'utf8' }));
    return [...rows.matchAll(/(\d+) +(\d+)/g)].map(([, pid, parent]) => [Number(pid), Number(parent)]);
  }
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((pid) => {
      const stat = readOrEmpty(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
      return [Number(pid), Number(stat.slice(stat.lastIndexOf(')')).split(' ')[2])];
    });
}

function readOrEmpty(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}
