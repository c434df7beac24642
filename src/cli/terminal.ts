import { clearScreenDown, moveCursor } from 'node:readline';
import { createInterface } from 'node:readline/promises';
import { oneLine, printable } from '../render/escape.ts';
import { toJson } from '../render/json.ts';

export function canAsk(): boolean {
  return Boolean(process.stdin.isTTY && process.stderr.isTTY);
}

/** Asks on standard error, because standard output is for the result. Ctrl-D gives an empty answer. */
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

export async function confirm(question: string, details = ''): Promise<boolean> {
  process.stderr.write(details);
  return /^y(?:es)?$/i.test(await ask(`${question} [y/N] `));
}

/** Prints a command's result in the format that was asked for. */
export function print(format: 'text' | 'json', document: unknown, text: string): void {
  process.stdout.write(format === 'json' ? toJson(document) : text);
}

/** Draws a line for each key on a terminal, and wipes them at the end. Without a terminal it shows nothing. */
export function startProgress(title: string): { show(key: string, line: string): void; end(): void } {
  const { stderr } = process;
  const lines = new Map<string, string>();
  const startedAt = Date.now();
  let drawnRows = 0;
  const replace = (rows: readonly string[]): void => {
    if (!stderr.isTTY) return;
    moveCursor(stderr, 0, -drawnRows);
    clearScreenDown(stderr);
    // Rows are cut to the terminal's width, because a wrapped one would make the count wrong.
    stderr.write(rows.map((row) => `${row.slice(0, (stderr.columns || 80) - 1)}\n`).join(''));
    drawnRows = rows.length;
  };
  const draw = (): void => replace([`${title} (${Math.round((Date.now() - startedAt) / 1000)} s)`, ...lines.values()]);
  const timer = setInterval(draw, 1000).unref();
  draw();
  return {
    show(key, line) {
      lines.set(key, `  ${oneLine(line)}`);
      draw();
    },
    end() {
      clearInterval(timer);
      replace([]);
    },
  };
}
