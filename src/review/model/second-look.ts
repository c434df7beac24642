import type { Claim } from '../../core/claim.ts';
import { groupBy } from '../../core/collections.ts';
import type { CheckOutcome } from '../../core/report.ts';
import { refutations, type SeenFile } from './contract.ts';
import { enclosingRange, joinRanges, plainExcerpt } from './excerpt.ts';
import { SECOND_LOOK_SYSTEM, untrusted } from './prompts.ts';
import type { Reviewers } from './reviewers.ts';

export interface SecondLook {
  refuted: Map<Claim, string>;
  outcome?: CheckOutcome;
}

/** Has open claims re-read with their code. If that fails they simply stay open, so the review is still whole. */
export async function takeSecondLook(
  reviewers: Reviewers,
  claims: readonly Claim[],
  files: ReadonlyMap<string, SeenFile>,
): Promise<SecondLook> {
  const refuted = new Map<Claim, string>();
  if (claims.length === 0) return { refuted };

  const startedAt = performance.now();
  const answers = await Promise.all(
    batchesOf(claims, files, reviewers.diffBytes).map(async (batch) => {
      const prompt = describe(batch, files);
      const answer = await reviewers.ask({ system: SECOND_LOOK_SYSTEM, prompt }, [prompt]);
      for (const [claim, reason] of refutations(batch, answer.reply?.findings ?? [], files)) refuted.set(claim, reason);
      return answer;
    }),
  );
  const error = answers.find((answer) => answer.error)?.error;
  const outcome: CheckOutcome = {
    id: 'model/second-look',
    ...(error ? { status: 'skipped', reason: `${error.message}, so its findings stay open` } : { status: 'ran' }),
    durationMs: Math.round(performance.now() - startedAt),
    tokens: answers.reduce((sum, { tokens }) => sum + tokens, 0),
  };
  return { refuted, outcome };
}

function batchesOf(claims: readonly Claim[], files: ReadonlyMap<string, SeenFile>, maxBytes: number): Claim[][] {
  const fits = claims.length === 1 || Buffer.byteLength(describe(claims, files)) <= maxBytes;
  if (fits) return [[...claims]];
  const middle = claims.length >> 1;
  return [claims.slice(0, middle), claims.slice(middle)].flatMap((half) => batchesOf(half, files, maxBytes));
}

function describe(claims: readonly Claim[], files: ReadonlyMap<string, SeenFile>): string {
  const code = [...groupBy(claims, ({ file }) => file)].map(([file, inFile]) => {
    const lines = files.get(file)?.lines ?? [];
    const ranges = joinRanges(inFile.map((claim) => enclosingRange(lines, claim)));
    return `### ${file}\n${ranges.map((range) => plainExcerpt(lines, range)).join('\n...\n')}`;
  });
  // What an earlier pass wrote may repeat planted text, so it is data too.
  const findings = claims.map(({ file, line, severity, description, suggestion, confidence }) => ({
    file,
    line,
    severity,
    description,
    suggestion,
    confidence,
  }));
  return `## The code\n${untrusted('code', code.join('\n\n'))}\n\n## The findings\n${untrusted('findings', JSON.stringify({ findings }))}`;
}
