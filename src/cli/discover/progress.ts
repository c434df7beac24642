import { clearScreenDown, moveCursor } from 'node:readline';
import type { Step } from '../../features/discover/discovery.ts';
import { stepLine } from '../../features/discover/summary.ts';
import { oneLine } from '../../render/escape.ts';

const TICK_MS = 1000;

/** A line for each step on a terminal, redrawn as they change and wiped at the end. Elsewhere it shows nothing. */
export class Progress {
  readonly #steps = new Map<string, Step>();
  readonly #title: string;
  readonly #startedAt = Date.now();
  readonly #timer = setInterval(() => this.#draw(), TICK_MS).unref();
  #rows = 0;

  constructor(title: string) {
    this.#title = title;
    this.#draw();
  }

  show(step: Step): void {
    this.#steps.set(step.name, step);
    this.#draw();
  }

  end(): void {
    clearInterval(this.#timer);
    this.#replace([]);
  }

  #draw(): void {
    const seconds = Math.round((Date.now() - this.#startedAt) / 1000);
    this.#replace([
      `${this.#title} (${seconds} s)`,
      ...[...this.#steps.values()].map((step) => `  ${oneLine(stepLine(step))}`),
    ]);
  }

  #replace(lines: readonly string[]): void {
    const { stderr } = process;
    if (!stderr.isTTY) return;
    moveCursor(stderr, 0, -this.#rows);
    clearScreenDown(stderr);
    // A line that wraps would throw the count of rows off.
    stderr.write(lines.map((line) => `${line.slice(0, (stderr.columns || 80) - 1)}\n`).join(''));
    this.#rows = lines.length;
  }
}
