// Finds a stored finding's line again. Only hashes of it are stored, so each line of a file is hashed in turn.

import { setImmediate } from 'node:timers/promises';
import type { LineRange } from '../core/change.ts';
import type { Finding } from '../core/finding.ts';
import type { Snapshot } from '../core/snapshot.ts';
import { hashOfLine, neighboursOf } from './identify.ts';

/** A shorter line, such as `return;`, stands in many files. */
const DISTINCTIVE_LENGTH = 16;

interface Match extends LineRange {
  lineHash: string;
  isDistinctive: boolean;
  neighbours: string[];
}

/** Searches one side of a change for the lines of some findings. It reads each file once, and keeps only matches. */
export class LineSearch {
  readonly #snapshot: Snapshot;
  readonly #wanted: ReadonlySet<string | undefined>;
  readonly #matches = new Map<string, Match[]>();

  constructor(snapshot: Snapshot, findings: readonly Finding[]) {
    this.#snapshot = snapshot;
    this.#wanted = new Set(findings.map(({ lineHash }) => lineHash));
  }

  /** Where the finding's line stands among `paths`. Its own file comes first, and then the most equal neighbours. */
  async find(finding: Finding, paths: readonly string[]): Promise<(LineRange & { file: string }) | undefined> {
    await this.#read(paths.filter((path) => !this.#matches.has(path)));
    const [best] = paths
      .flatMap((file) => (this.#matches.get(file) ?? []).map((match) => ({ ...match, file })))
      .filter(({ lineHash }) => lineHash === finding.lineHash)
      .map((match) => ({
        ...match,
        isOwn: match.file === finding.file,
        shared: match.neighbours.filter((hash) => finding.neighbours.includes(hash)).length,
      }))
      .filter(({ isOwn, isDistinctive, shared }) => isOwn || isDistinctive || shared > 0)
      .sort((a, b) => Number(b.isOwn) - Number(a.isOwn) || b.shared - a.shared);
    return best && { file: best.file, line: best.line, endLine: best.endLine };
  }

  async #read(paths: readonly string[]): Promise<void> {
    for (const path of paths) this.#matches.set(path, []);
    for await (const [path, text] of this.#snapshot.texts(paths)) {
      // Hashing many files would otherwise hold up the worker's heartbeat.
      await setImmediate();
      const lines = text.split('\n');
      const matches = lines.flatMap((content, index): Match[] => {
        const [lineHash, range] = [hashOfLine(content), { line: index + 1, endLine: index + 1 }];
        if (!lineHash || !this.#wanted.has(lineHash)) return [];
        return [
          {
            ...range,
            lineHash,
            isDistinctive: content.trim().length >= DISTINCTIVE_LENGTH,
            neighbours: neighboursOf(range, lines),
          },
        ];
      });
      this.#matches.set(path, matches);
    }
  }
}
