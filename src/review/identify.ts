import type { LineRange } from '../core/change.ts';
import { chunks, groupBy } from '../core/collections.ts';
import { byLocation, type Diagnostic, type Finding, identityOf } from '../core/finding.ts';
import { digest } from '../core/hash.ts';
import { READ_BATCH, type Snapshot } from '../core/snapshot.ts';

const ID_LENGTH = 8;
const NEIGHBOURS_EACH_WAY = 3;

/** Gives each diagnostic an identity that holds neither its path nor its line, so that it survives a move. */
export async function identify(diagnostics: readonly Diagnostic[], head: Snapshot): Promise<Finding[]> {
  const byFile = groupBy(diagnostics.toSorted(byLocation), ({ file }) => file);
  const ids = new IdPool();
  const findings: Finding[] = [];
  for (const paths of chunks([...byFile.keys()], READ_BATCH)) {
    await head.files(paths);
    for (const path of paths) {
      const lines = (await head.text(path))?.split('\n') ?? [];
      for (const diagnostic of byFile.get(path) ?? []) {
        const { identity, benignReason, check = diagnostic.rule, ...visible } = diagnostic;
        const fingerprint = fingerprintOf(diagnostic, lines);
        const neighbours = neighboursOf(diagnostic, lines);
        const columns = columnsOf(diagnostic, lines);
        findings.push({
          status: 'open',
          ...visible,
          check,
          id: ids.take(fingerprint),
          fingerprint,
          neighbours,
          columns,
          lineHash: hashOfLine(lines[diagnostic.line - 1]),
        });
      }
    }
  }
  return findings;
}

export function fingerprintOf(diagnostic: Diagnostic, lines: readonly string[]): string {
  return digest([identityOf(diagnostic, lines)]);
}

/** Hands out ids. The first finding with a fingerprint gets its start, and its equals get numbered variants. */
export class IdPool {
  readonly #taken: Set<string>;
  readonly #nextOrdinal = new Map<string, number>();

  constructor(taken: Iterable<string> = []) {
    this.#taken = new Set(taken);
  }

  take(fingerprint: string): string {
    for (let ordinal = this.#nextOrdinal.get(fingerprint) ?? 0; ; ordinal++) {
      const id = ordinal === 0 ? fingerprint.slice(0, ID_LENGTH) : digest([fingerprint, ordinal], ID_LENGTH);
      if (this.#taken.has(id)) continue;
      this.#taken.add(id);
      this.#nextOrdinal.set(fingerprint, ordinal + 1);
      return id;
    }
  }
}

function columnsOf({ line, endLine }: Diagnostic, lines: readonly string[]): Finding['columns'] {
  const indent = Math.max(0, (lines[line - 1] ?? '').search(/\S/));
  return { start: indent + 1, end: (lines[endLine - 1] ?? '').trimEnd().length + 1 };
}

/** Ignores white space. A blank line has no hash, as it would match anywhere. */
export function hashOfLine(text = ''): string | undefined {
  const code = text.replace(/\s+/g, '');
  return code ? digest([code], 12) : undefined;
}

/** The hashes are too short to give away a line, and long enough to tell a few apart. */
export function neighboursOf({ line, endLine }: LineRange, lines: readonly string[]): string[] {
  const hash = (side: string, text: string): string => digest([side, text.slice(0, 500).replace(/\s+/g, '')], 4);
  return [
    ...lines.slice(Math.max(0, line - 1 - NEIGHBOURS_EACH_WAY), line - 1).map((text) => hash('above', text)),
    ...lines.slice(endLine, endLine + NEIGHBOURS_EACH_WAY).map((text) => hash('below', text)),
  ];
}
