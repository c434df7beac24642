// The second look edits the review: it confirms, refutes, merges, grades and words what the passes found.

import { groupBy } from '../../core/collections.ts';
import type { Diagnostic } from '../../core/finding.ts';
import { byLocation } from '../../core/finding.ts';
import { digest } from '../../core/hash.ts';
import type { CheckOutcome } from '../../core/report.ts';
import type { Snapshot } from '../../core/snapshot.ts';
import { nameFiles, shorten } from '../../core/words.ts';
import { editsToFix } from '../fix/edits.ts';
import type { HeadFile } from './carry-over.ts';
import type { Decision, Standing } from './contract.ts';
import { applyDecisions } from './contract.ts';
import type { ModelDiagnostic } from './diagnostic.ts';
import { diffExcerpt, enclosingRange } from './excerpt.ts';
import type { MaskedFile } from './files.ts';
import type { SeenFile } from './locate.ts';
import { locate } from './locate.ts';
import { costOf, type PassRunner } from './pass-runner.ts';
import { SECOND_LOOK_SYSTEM, untrusted } from './prompts.ts';
import type { SecondLookEntry } from './second-look-reply.ts';
import { readSecondLook } from './second-look-reply.ts';
import { keywordsOf, similarity } from './similarity.ts';

type Files = ReadonlyMap<string, MaskedFile & SeenFile & HeadFile>;

export interface SecondLookInput {
  findings: readonly ModelDiagnostic[];
  /** By index. A finding with no standing is not shown. */
  standings: ReadonlyMap<number, Standing>;
  byRules: readonly Diagnostic[];
  files: Files;
  head: Snapshot;
  /** What the passes were told besides the code. */
  context: string;
}

/** A longer replacement is no suggestion that a reader can check at a glance. */
const MAX_FIX_LINES = 40;
const LISTED_RULE_FINDINGS = 20;

const STANDINGS: Record<Standing, string | undefined> = {
  new: undefined,
  earlier: 'posted',
  'earlier, edited': 'posted, and its code has changed since',
};

/** If the model fails or answers nonsense, the findings stay as they are, so the review is still whole. */
export async function takeSecondLook(
  runner: PassRunner,
  input: SecondLookInput,
): Promise<{ findings: ModelDiagnostic[]; outcome?: CheckOutcome }> {
  const { findings, standings } = input;
  const isToJudge = (index: number): boolean =>
    standings.get(index) !== 'earlier' && findings[index]?.confidence !== 'low';
  const shown = [...standings.keys()].sort((a, b) => byLocation(findings[a] as Diagnostic, findings[b] as Diagnostic));
  if (!shown.some(isToJudge)) return { findings: [...findings] };

  const startedAt = performance.now();
  const decisions = new Map<number, Decision>();
  const batches = batchesOf(shown, input, runner.diffBytes / 2).filter((batch) => batch.some(isToJudge));
  const answers = await Promise.all(
    batches.map(async (batch) => {
      const prompt = describe(batch, input, runner.diffBytes);
      const answer = await runner.ask({ system: SECOND_LOOK_SYSTEM, prompt }, [prompt], readSecondLook);
      for (const entry of answer.reply?.findings ?? []) {
        const index = indexOf(entry, batch, input);
        if (index !== undefined && !decisions.get(index)?.refutation)
          decisions.set(index, await decisionOf(entry, index, batch, input));
      }
      return answer;
    }),
  );
  const error = answers.find((answer) => answer.error)?.error;
  const outcome: CheckOutcome = {
    id: 'model/second-look',
    ...(error ? { status: 'skipped', reason: `${error.message}, so its findings stay open` } : { status: 'ran' }),
    durationMs: Math.round(performance.now() - startedAt),
    ...costOf(answers),
  };
  const newCause = (index: number): string => digest([findings[index], findings.length], 8);
  return { findings: applyDecisions(findings, standings, decisions, newCause), outcome };
}

/** All findings go in one request if they fit, as only those that stand together can be merged. */
function batchesOf(indexes: number[], input: SecondLookInput, maxBytes: number): number[][] {
  if (indexes.length === 1 || Buffer.byteLength(listOf(indexes, input)) <= maxBytes) return [indexes];
  const middle = indexes.length >> 1;
  return [indexes.slice(0, middle), indexes.slice(middle)].flatMap((half) => batchesOf(half, input, maxBytes));
}

function listOf(batch: readonly number[], { findings, standings }: SecondLookInput): string {
  const entries = batch.map((index, position) => {
    const { file, line, passes, severity, confidence, description, suggestion } = findings[index] as ModelDiagnostic;
    const state = STANDINGS[standings.get(index) ?? 'new'];
    return JSON.stringify({
      id: position + 1,
      state,
      file,
      line,
      by: passes.join(', '),
      severity,
      description,
      suggestion,
      confidence,
    });
  });
  return `{"findings": [\n${entries.join(',\n')}\n]}`;
}

function describe(batch: readonly number[], input: SecondLookInput, maxBytes: number): string {
  const list = listOf(batch, input);
  const byRules = input.byRules
    .slice(0, LISTED_RULE_FINDINGS)
    .map(({ file, line, description }) => `${file}:${line}: ${shorten(description, 200)}`);
  const diff = diffFor(
    batch.flatMap((index) => input.findings[index] ?? []),
    input.files,
    maxBytes - Buffer.byteLength(list),
  );
  // What a pass wrote may repeat injected text, so it is data too.
  return [
    `${input.context}## The change\n${untrusted('diff', diff)}`,
    ...(byRules.length > 0
      ? [`## Found by rules, and not yours to edit\n${untrusted('known findings', byRules.join('\n'))}`]
      : []),
    `## The findings\n${untrusted('findings', list)}`,
  ].join('\n\n');
}

/** The code around each finding comes first, then the rest of those files' changes, then other files while they fit. */
function diffFor(findings: readonly ModelDiagnostic[], files: Files, maxBytes: number): string {
  const excerpt = (path: string, focus?: ReadonlySet<number>): string => {
    const file = files.get(path);
    return file ? `### ${path} (${file.status})\n${diffExcerpt(file, focus ?? file.changed).join('\n')}\n\n` : '';
  };
  const shown = new Map<string, string>();
  for (const [path, inFile] of groupBy(findings, ({ file }) => file)) {
    const { lines = [], changed = [] } = files.get(path) ?? {};
    const ranges = inFile.map((finding) => enclosingRange(lines, finding));
    shown.set(
      path,
      excerpt(
        path,
        new Set([...changed].filter((one) => ranges.some(({ line, endLine }) => one >= line && one <= endLine))),
      ),
    );
  }
  let room = maxBytes - Buffer.byteLength([...shown.values()].join(''));
  const leftOut: string[] = [];
  for (const path of new Set([...shown.keys(), ...files.keys()])) {
    const whole = room > 0 ? excerpt(path) : undefined;
    const growth = Buffer.byteLength(whole ?? '') - Buffer.byteLength(shown.get(path) ?? '');
    if (whole === undefined || growth > room) leftOut.push(path);
    else {
      shown.set(path, whole);
      room -= growth;
    }
  }
  const text = shorten([...shown.values()].join(''), Math.floor(maxBytes));
  return leftOut.length > 0 ? `${text}Not all changes are shown for ${nameFiles(leftOut, 20)}.` : text;
}

/** The finding that an entry speaks of: by its id, or else by its line and its words. */
function indexOf(
  entry: SecondLookEntry,
  batch: readonly number[],
  { findings, files }: SecondLookInput,
): number | undefined {
  if (entry.id) return batch[Number(entry.id) - 1];
  const at = (location?: { file: string; line: number }): number[] =>
    batch.filter((index) => findings[index]?.file === location?.file && findings[index]?.line === location?.line);
  const fit = (index: number): number =>
    similarity(keywordsOf(findings[index]?.description ?? ''), keywordsOf(entry.description));
  return (at(entry).length > 0 ? at(entry) : at(locate(entry, files))).sort((a, b) => fit(b) - fit(a))[0];
}

async function decisionOf(
  entry: SecondLookEntry,
  index: number,
  batch: readonly number[],
  { findings, head }: SecondLookInput,
): Promise<Decision> {
  const { id, title, description, suggestion, severity, severityReason, falsePositive, falsePositiveReason, edits } =
    entry;
  const text = edits.length > 0 ? await head.text(findings[index]?.file ?? '') : undefined;
  const fix = text === undefined ? undefined : editsToFix(text, edits);
  return {
    refutation: falsePositive ? falsePositiveReason : undefined,
    severity,
    severityReason,
    mergeInto: batch[Number(entry.mergeInto) - 1],
    // Without an id, the entry may only be near the finding, and so cannot give it other words.
    ...(id ? { title, description, suggestion } : {}),
    fix: fix && Math.max(fix.lines.length, fix.endLine - fix.line + 1) <= MAX_FIX_LINES ? fix : undefined,
  };
}
