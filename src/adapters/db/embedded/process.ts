import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

/** Whether `pid` lives and its command line holds `word`. After a reboot or in a new container, pids are reused. */
export function isRunning(pid: number, word = ''): boolean {
  const command = pid > 0 ? commandLine(pid) : '';
  return command !== '' && command.includes(word);
}

/** Empty for a process that is gone, or dead and not yet reaped. */
function commandLine(pid: number): string {
  if (process.platform !== 'linux') return String(spawnSync('ps', ['-p', String(pid), '-o', 'command=']).stdout ?? '');
  try {
    // A thread has an entry too, which shows its process's command line.
    const isProcess = readFileSync(`/proc/${pid}/status`, 'utf8').includes(`\nTgid:\t${pid}\n`);
    return isProcess ? readFileSync(`/proc/${pid}/cmdline`, 'utf8') : '';
  } catch {
    return '';
  }
}
