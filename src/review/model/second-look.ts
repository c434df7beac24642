import { groupBy } from '../../core/collections.ts';
import type { CheckOutcome } from '../../core/report.ts';
import { refutations, type SeenFile } from './contract.ts';
import type { ModelDiagnostic } from './diagnostic.ts';
import { enclosingRange, joinRanges, plainExcerpt } from './excerpt.ts';
import type { PassRunner } from './pass-runner.ts';
import { SECOND_LOOK_SYSTEM, untrusted } from './prompts.ts';

export interface SecondLook {
  refuted: Map<ModelDiagnostic, string>;
  outcome?: CheckOutcome;
}

/** Has open diagnostics re-read with their code. If that fails they simply stay open, so the review is still whole. */
export async function takeSecondLook(
  runner: PassRunner,
  diagnostics: readonly ModelDiagnostic[],
  files: ReadonlyMap<string, SeenFile>,
): Promise<SecondLook> {
  const refuted = new Map<ModelDiagnostic, string>();
  if (diagnostics.length === 0) return { refuted };

  const startedAt = performance.now();
  const answers = await Promise.all(
    batchesOf(diagnostics, files, runner.diffBytes).map(async (batch) => {
      const prompt = describe(batch, files);
      const answer = await runner.ask({ system: SECOND_LOOK_SYSTEM, prompt }, [prompt]);
      for (const [diagnostic, reason] of refutations(batch, answer.reply?.findings ?? [], files))
        refuted.set(diagnostic, reason);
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

function batchesOf(
  diagnostics: readonly ModelDiagnostic[],
  files: ReadonlyMap<string, SeenFile>,
  maxBytes: number,
): ModelDiagnostic[][] {
  const fits = diagnostics.length === 1 || Buffer.byteLength(describe(diagnostics, files)) <= maxBytes;
  if (fits) return [[...diagnostics]];
  const middle = diagnostics.length >> 1;
  return [diagnostics.slice(0, middle), diagnostics.slice(middle)].flatMap((half) => batchesOf(half, files, maxBytes));
}

function describe(diagnostics: readonly ModelDiagnostic[], files: ReadonlyMap<string, SeenFile>): string {
  const code = [...groupBy(diagnostics, ({ file }) => file)].map(([file, inFile]) => {
    const lines = files.get(file)?.lines ?? [];
    const ranges = joinRanges(inFile.map((diagnostic) => enclosingRange(lines, diagnostic)));
    return `### ${file}\n${ranges.map((range) => plainExcerpt(lines, range)).join('\n...\n')}`;
  });
  // What an earlier pass wrote may repeat injected text, so it is data too.
  const findings = diagnostics.map(({ file, line, severity, description, suggestion, confidence }) => ({
    file,
    line,
    severity,
    description,
    suggestion,
    confidence,
  }));
  return `## The code\n${untrusted('code', code.join('\n\n'))}\n\n## The findings\n${untrusted('findings', JSON.stringify({ findings }))}`;
}
