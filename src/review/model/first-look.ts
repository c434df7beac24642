import { OverBudget } from '../../adapters/models/model.ts';
import type { Coverage } from '../../core/coverage.ts';
import { withStatus } from '../../core/coverage.ts';
import type { CheckOutcome } from '../../core/report.ts';
import type { Snapshot } from '../../core/snapshot.ts';
import { nameFiles } from '../../core/words.ts';
import { admit, type SeenFile } from './contract.ts';
import type { ModelDiagnostic } from './diagnostic.ts';
import type { Part } from './parts.ts';
import type { Answer, PassRunner } from './pass-runner.ts';
import { type Pass, passId } from './passes.ts';
import { passPrompt, REVIEW_SYSTEM, untrusted } from './prompts.ts';
import type { ReplyEntry } from './reply.ts';
import { readFindings } from './reply.ts';

export interface PartWithContext extends Part {
  context: string;
}

export interface FirstLook {
  outcomes: CheckOutcome[];
  diagnostics: ModelDiagnostic[];
  /** Findings that were malformed, or pointed at no real line of the change. */
  dropped: number;
  /** Files that some pass did not get through. */
  unfinished: Set<string>;
}

const NAMED_FILES = 10;

/** Runs the passes side by side on each part, and the parts in order, so that the budget goes to the riskiest first. */
export async function runPasses(
  runner: PassRunner,
  passes: readonly Pass[],
  parts: readonly PartWithContext[],
  files: ReadonlyMap<string, SeenFile>,
  head: Snapshot,
): Promise<FirstLook> {
  const runs = passes.map((pass) => ({ pass, answers: [] as (Answer & { paths: string[] })[], durationMs: 0 }));
  for (const { paths, diff, context } of parts) {
    const prefix = `${context}## The change\n${untrusted('diff', diff)}`;
    const asked = runs
      .filter(({ pass }) => !pass.signal || paths.some(pass.signal))
      .map(async (run) => {
        const startedAt = performance.now();
        // A provider that failed after its retries is not made to fail for every further part.
        const earlierError = run.answers.findLast(({ error }) => error)?.error;
        const prompt = passPrompt(run.pass);
        const answer = earlierError
          ? { error: earlierError, tokens: 0 }
          : await runner.ask({ system: REVIEW_SYSTEM, prefix, prompt }, [prompt, diff], readFindings);
        run.answers.push({ ...answer, paths });
        run.durationMs += Math.round(performance.now() - startedAt);
      });
    // All settle before any failure is raised, so that each finished reply is stored.
    await Promise.allSettled(asked);
    await Promise.all(asked);
  }

  const replies = runs.flatMap(({ pass, answers }) =>
    answers.flatMap(({ reply }) => (reply ? { pass, ...reply } : [])),
  );
  const admitted = await Promise.all(
    replies.flatMap(({ pass, findings }) =>
      findings.map(async (finding) => admit(await withBrokenCode(finding, head), pass.name, files)),
    ),
  );
  const diagnostics = admitted.filter((diagnostic) => diagnostic !== undefined);
  return {
    outcomes: runs.map(({ pass, answers, durationMs }) => ({
      id: passId(pass),
      durationMs,
      ...outcomeOf(answers),
      coverage: coverageOf(answers, files),
    })),
    diagnostics,
    dropped: replies.reduce((sum, { malformed }) => sum + malformed, admitted.length - diagnostics.length),
    unfinished: new Set(runs.flatMap(({ answers }) => answers.flatMap(({ error, paths }) => (error ? paths : [])))),
  };
}

function outcomeOf(answers: readonly (Answer & { paths: string[] })[]): Omit<CheckOutcome, 'id'> {
  const tokens = answers.reduce((sum, answer) => sum + answer.tokens, 0);
  const error = answers.find((answer) => answer.error)?.error;
  if (!error) return { status: 'ran', tokens };
  const leftOut = [...new Set(answers.flatMap((answer) => (answer.error ? answer.paths : [])))];
  const isPartial = error instanceof OverBudget || answers.length > 1;
  return {
    status: 'failed',
    tokens,
    reason: error.message + (isPartial ? `; left out: ${nameFiles(leftOut, NAMED_FILES)}` : ''),
  };
}

/** A file with no new line was read by an earlier review, whose findings are carried over. */
function coverageOf(
  answers: readonly (Answer & { paths: string[] })[],
  files: ReadonlyMap<string, SeenFile>,
): Coverage {
  const pathsWhere = (matches: (answer: Answer) => unknown): string[] =>
    answers.filter(matches).flatMap(({ paths }) => paths);
  const readBefore = [...files].flatMap(([path, { focus }]) => (focus.size === 0 ? path : []));
  const read = [...new Set([...readBefore, ...pathsWhere(({ reply }) => reply)])];
  const withinBudget = withStatus(
    { read },
    'past-cap',
    pathsWhere(({ error }) => error instanceof OverBudget),
  );
  return withStatus(
    withinBudget,
    'failed',
    pathsWhere(({ error }) => error && !(error instanceof OverBudget)),
  );
}

/** Adds to the description the unchanged code that the change breaks, if there is such a line. */
async function withBrokenCode(finding: ReplyEntry, head: Snapshot): Promise<ReplyEntry> {
  const { breaks, description } = finding;
  if (!breaks || !(await head.paths()).includes(breaks.file)) return finding;
  const location = `${breaks.file}:${breaks.line}`;
  const exists = breaks.line <= ((await head.text(breaks.file))?.split('\n').length ?? 0);
  return exists && !description.includes(location)
    ? { ...finding, description: `${description} It breaks \`${location}\`.` }
    : finding;
}
