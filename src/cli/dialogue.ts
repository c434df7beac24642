import { createInterface } from 'node:readline/promises';
import { printable } from '../render/escape.ts';

export function canAsk(): boolean {
  return Boolean(process.stdin.isTTY && process.stderr.isTTY);
}

/** Asks on standard error, as standard output belongs to the result. Ctrl-D answers with nothing. */
export async function ask(question: string): Promise<string> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new Promise<string>((resolve) => terminal.once('close', () => resolve('')));
  try {
    return (await Promise.race([terminal.question(question).catch(() => ''), closed])).trim();
  } finally {
    terminal.close();
  }
}

export function warn(message: string): void {
  process.stderr.write(`proofmark: warning: ${printable(message)}\n`);
}

/** Asks until the answer is an option, its number or an unambiguous start of it. An empty answer picks nothing. */
export async function pick<T extends string>(question: string, options: readonly T[]): Promise<T | undefined> {
  process.stderr.write(`${question}\n${options.map((option, index) => `  ${index + 1}. ${option}\n`).join('')}`);
  for (;;) {
    const answer = (await ask(`Choose 1-${options.length}: `)).toLowerCase();
    if (!answer) return undefined;
    const started = options.filter((option) => option.startsWith(answer));
    const chosen = options[Number(answer) - 1] ?? started.find((option) => started.length === 1 || option === answer);
    if (chosen) return chosen;
  }
}

export async function confirm(question: string): Promise<boolean> {
  return /^y(?:es)?$/i.test(await ask(`${question} [y/N] `));
}
