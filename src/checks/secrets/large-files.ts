// A file over the size limit has no diff, so it is searched in pieces, each under its own time cap.

import type { Change, ChangedFile } from '../../core/change.ts';
import type { CheckContext, CheckResult } from '../../core/check.ts';
import { uniqueBy } from '../../core/collections.ts';
import { withStatus } from '../../core/coverage.ts';
import type { Diagnostic } from '../../core/finding.ts';
import { MAX_LARGE_FILE_BYTES } from '../../core/limits.ts';
import { createDiagnostic } from '../../core/rule.ts';
import type { Snapshot } from '../../core/snapshot.ts';
import { decodeText } from '../../core/text.ts';
import { nameFiles } from '../../core/words.ts';
import { reportCap } from '../caps.ts';
import { committedSecret } from './rules/security/committed-secret.ts';

const PIECE_LENGTH = 256 * 1024;
/** Pieces overlap by more than the longest private key, so that every secret is whole in one of them. */
const OVERLAP = 16 * 1024;
/** With more, a change of many large files could use up the check's time, and so become incomplete. */
const MAX_TOTAL_BYTES = 4 * MAX_LARGE_FILE_BYTES;

interface Piece {
  start: number;
  text: string;
}

/** Cuts after a separator where one is near, because half a token could pass for a whole one. */
export function piecesOf(text: string, length = PIECE_LENGTH, overlap = OVERLAP): Piece[] {
  const cutNear = (offset: number): number => offset + text.slice(offset, offset + overlap).search(/[\s,]|$/) + 1;
  const pieces: Piece[] = [];
  for (let offset = 0; offset === 0 || offset + 2 * overlap < text.length; offset += length) {
    const start = offset === 0 ? 0 : cutNear(offset);
    pieces.push({ start, text: text.slice(start, cutNear(offset + length + 2 * overlap)) });
  }
  return pieces;
}

async function textOf(snapshot: Snapshot, path: string | undefined): Promise<string | undefined> {
  const bytes = path === undefined ? undefined : await snapshot.bytes(path, MAX_LARGE_FILE_BYTES);
  return bytes && decodeText(bytes).text;
}

/** The secrets that the change adds to its large text files. */
export async function searchLargeFiles(change: Change, context: CheckContext): Promise<CheckResult> {
  const diagnostics: Diagnostic[] = [];
  const [read, pastCap]: [string[], string[]] = [[], []];
  let total = 0;
  for (const file of change.files.filter(({ isLarge }) => isLarge)) {
    const text = total < MAX_TOTAL_BYTES ? await textOf(change.head, file.path) : undefined;
    (text === undefined ? pastCap : read).push(file.path);
    if (text === undefined) continue;
    total += text.length;
    diagnostics.push(...(await search(file, text, (await textOf(change.base, file.basePath)) ?? '', context)));
  }
  if (pastCap.length > 0) {
    const limits = `${MAX_LARGE_FILE_BYTES / 2 ** 20} MB for a file and ${MAX_TOTAL_BYTES / 2 ** 20} MB for all large files`;
    reportCap(committedSecret.id, `The search for secrets stops at ${limits}, and left out ${nameFiles(pastCap)}.`);
  }
  return { diagnostics, coverage: withStatus({ read }, 'past-cap', pastCap) };
}

async function search(
  file: ChangedFile,
  text: string,
  base: string,
  { eachFile }: CheckContext,
): Promise<Diagnostic[]> {
  const found: Diagnostic[] = [];
  let [offset, linesAbove, inBase] = [0, 0, 0];
  for (const piece of piecesOf(text)) {
    for (; offset < piece.start; offset++) if (text[offset] === '\n') linesAbove++;
    // Most edits leave most of a large file alone. The search starts where the last piece was, to stay linear.
    const at = base.indexOf(piece.text.slice(0, 256), inBase);
    if (at !== -1 && base.startsWith(piece.text, at)) {
      inBase = at;
      continue;
    }
    const results = await eachFile([file], async () => [...(await committedSecret.find(piece))]);
    for (const { line, endLine = line, ...init } of results.get(file.path) ?? []) {
      found.push(
        createDiagnostic(committedSecret, {
          ...init,
          file: file.path,
          line: line + linesAbove,
          endLine: endLine + linesAbove,
        }),
      );
    }
  }
  return uniqueBy(found, ({ identity }) => identity).filter(({ identity = '' }) => !base.includes(identity));
}
