import { createInterface } from 'node:readline';
import { printable } from '../render/escape.ts';

// All of it goes to standard error, so that standard output stays one document.

export function warn(message: string): void {
  process.stderr.write(`proofmark: warning: ${printable(message)}\n`);
}

export function canAsk(): boolean {
  return Boolean(process.stdin.isTTY && process.stderr.isTTY);
}

/** One line from the user. Undefined if they close the input instead. */
export function askLine(question: string): Promise<string | undefined> {
  const lines = createInterface({ input: process.stdin, output: process.stderr, terminal: false });
  return new Promise((resolve) => {
    lines.once('close', () => resolve(undefined));
    lines.question(`${printable(question)} `, (answer) => {
      resolve(answer.trim());
      lines.close();
    });
  });
}

/** Asks until the answer is an option, its number or an unambiguous start of it. */
export async function pick<T extends string>(question: string, options: readonly T[]): Promise<T | undefined> {
  const menu = options.map((option, index) => `  ${index + 1}. ${option}\n`).join('');
  for (;;) {
    const answer = (await askLine(`${question}\n${menu}>`))?.toLowerCase();
    if (answer === undefined) return undefined;
    const started = options.filter((option) => answer && option.startsWith(answer));
    const chosen = options[Number(answer) - 1] ?? started.find((option) => started.length === 1 || option === answer);
    if (chosen) return chosen;
  }
}

export async function confirm(question: string): Promise<boolean> {
  return /^y(?:es)?$/i.test((await askLine(`${question} [y/N]`)) ?? '');
}
