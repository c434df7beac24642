import { holdsSecrets } from '../../checks/secrets/mask.ts';
import { type Change, reviewedFiles } from '../../core/change.ts';
import type { Claim, ModelMemory } from '../../core/claim.ts';
import type { Config } from '../../core/config/schema.ts';
import type { Diagnostic } from '../../core/finding.ts';
import { type CheckOutcome, isPastLimit } from '../../core/report.ts';
import { describeRisk, type FileRisk } from '../../core/risk.ts';
import { plural } from '../../core/words.ts';
import type { CheckDiagnostic } from '../identify.ts';
import { briefing } from './briefing.ts';
import { absorbClaims, blockReason, type SeenFile } from './contract.ts';
import { diffExcerpt, enclosingRange } from './excerpt.ts';
import { type MaskedFile, maskedFiles } from './files.ts';
import { type BriefedPart, runPasses } from './first-look.ts';
import { carryOver, type FileNow, NO_MEMORY, remember, withNews } from './memory.ts';
import type { ModelOptions } from './options.ts';
import { packParts } from './parts.ts';
import type { Pass } from './passes.ts';
import { plantedInstructions } from './planted.ts';
import { Reviewers } from './reviewers.ts';
import { rankByRisk } from './risk.ts';
import { takeSecondLook } from './second-look.ts';
import { readOnlyTools } from './tools.ts';
import { earlierSignatures, type Patch, patchOf, unreadLines } from './unread.ts';

export interface ModelReview {
  /** The rules' diagnostics, with the models' merged in and added. */
  diagnostics: CheckDiagnostic[];
  outcomes: CheckOutcome[];
  notes: string[];
  memory: ModelMemory;
  risk?: FileRisk[];
}

type File = MaskedFile & FileNow & SeenFile & { patch: Patch };
type Files = ReadonlyMap<string, File>;

interface Reading extends Pick<ModelReview, 'outcomes' | 'notes' | 'risk'> {
  claims: Claim[];
  unfinished: ReadonlySet<string>;
}

interface Task {
  change: Change;
  config: Config;
  passes: readonly Pass[];
  /** What the rules found. */
  known: readonly CheckDiagnostic[];
  options: ModelOptions;
}

/** The model half of a review: reads what is new, under the contract, and carries over what is not. */
export async function reviewWithModels(task: Task): Promise<ModelReview> {
  const { change, known, options } = task;
  const before = options.memory ?? NO_MEMORY;
  const { files, earlier } = await loadFiles(change, before);
  const reading = await read(task, files, carryOver(before.claims, files));

  const isOutOfSight = new Set(
    change.files.filter(({ exclusion }) => exclusion && isPastLimit(exclusion)).map(({ path }) => path),
  );
  const remembered = reading.claims.flatMap((claim) => {
    const file = files.get(claim.file);
    return file ? remember(claim, file) : [];
  });
  const planted = plantedInstructions(options, files, remembered, known).map((diagnostic) => ({
    ...diagnostic,
    check: 'text',
  }));
  const { diagnostics, claims } = absorbClaims([...known, ...(options.model ? planted : [])], remembered);
  const memory = {
    read: [...files.values()].map(({ path, patch }) => ({
      file: path,
      lines: reading.unfinished.has(path) ? (earlier.get(path) ?? '') : patch.signature,
    })),
    claims: [...remembered, ...before.claims.filter(({ file }) => isOutOfSight.has(file))],
    block: before.block ?? blockReason(claims),
  };
  return { ...reading, diagnostics: [...diagnostics, ...claims.map(toDiagnostic)], memory };
}

async function loadFiles(change: Change, memory: ModelMemory): Promise<{ files: Files; earlier: Map<string, string> }> {
  const masked = new Map<string, MaskedFile & { patch: Patch }>();
  const readable = reviewedFiles(change).filter(({ path }) => !holdsSecrets(path));
  for await (const file of maskedFiles(change, readable)) masked.set(file.path, { ...file, patch: patchOf(file) });
  const patches = new Map([...masked].map(([path, { patch }]) => [path, patch]));
  const earlier = earlierSignatures(patches, memory.read);
  const unread = await unreadLines(patches, earlier);
  const files = [...masked].map(([path, file]): [string, File] => [
    path,
    { ...file, changed: new Set(file.patch.places.flat()), focus: unread.get(path) ?? new Set() },
  ]);
  return { files: new Map(files), earlier };
}

async function read(task: Task, files: Files, carriedOver: Claim[]): Promise<Reading> {
  const { change, config, passes, known, options } = task;
  if (!options.model || passes.length === 0)
    return { claims: carriedOver, outcomes: [], notes: [], unfinished: new Set(files.keys()) };

  const reviewers = new Reviewers(
    options.model,
    options.tokenLimit,
    readOnlyTools(change.head, config.ignore),
    options.replies,
  );
  const risk = rankByRisk([...files.values()], await options.history());
  const first = await runPasses(
    reviewers,
    passes,
    await briefedParts(task, reviewers, files, risk, carriedOver),
    files,
  );
  const { carried, news } = withNews(carriedOver, first.claims);

  // A carried claim is looked at again only if the function around it changed. A refutation then means that it was mended.
  const isOpen = ({ status, confidence }: Claim): boolean => status === 'open' && confidence !== 'low';
  const doubted = absorbClaims(
    known,
    [...news, ...carried.filter((claim) => options.memory?.read.length && isNearEdit(claim, files))].filter(isOpen),
  ).claims;
  const { refuted, outcome } = await takeSecondLook(reviewers, doubted, files);
  const judge = (claim: Claim, status: Claim['status']): Claim => {
    const reason = refuted.get(claim);
    return reason ? { ...claim, status, reason: `By the second look: ${reason}` } : claim;
  };
  return {
    claims: [...carried.map((claim) => judge(claim, 'fixed')), ...news.map((claim) => judge(claim, 'false-positive'))],
    outcomes: [...first.outcomes, ...(outcome ? [outcome] : [])],
    notes:
      first.dropped > 0
        ? [`Dropped ${plural(first.dropped, 'model finding')}: malformed, or not on a real line of the change.`]
        : [],
    unfinished: first.unfinished,
    risk,
  };
}

function isNearEdit(claim: Claim, files: Files): boolean {
  const file = files.get(claim.file);
  if (!file || claim.isSettled) return false;
  const { line, endLine } = enclosingRange(file.lines, claim);
  return [...file.focus].some((edited) => edited >= line && edited <= endLine);
}

async function briefedParts(
  { change, config, known, options }: Task,
  reviewers: Reviewers,
  files: Files,
  risk: readonly FileRisk[],
  carried: readonly Claim[],
): Promise<BriefedPart[]> {
  const order = risk.length > 0 ? risk : [...files.keys()].map((file) => ({ file }));
  const excerpts = order.flatMap((entry) => {
    const file = files.get(entry.file);
    if (!file || file.focus.size === 0) return [];
    const heading = `### ${file.path} (${file.status})${'score' in entry ? `, ${describeRisk(entry)}` : ''}`;
    return { path: file.path, heading, rows: diffExcerpt(file, file.focus) };
  });
  const deleted = change.files.filter(({ status, exclusion }) => status === 'deleted' && !exclusion).slice(0, 50);
  const deletions = deleted.map(({ path }) => `### ${path} (deleted)\n\n`).join('');
  const told = [...known, ...carried.filter(({ status }) => status !== 'fixed')];
  const parts: BriefedPart[] = [];
  for (const { paths, diff } of packParts(excerpts, reviewers.diffBytes)) {
    parts.push({
      paths,
      diff: diff + deletions,
      briefing: await briefing(options, config, paths, told, reviewers.briefingLength),
    });
  }
  return parts;
}

function toDiagnostic({
  passes,
  file,
  line,
  endLine,
  severity,
  confidence,
  description,
  suggestion,
  status,
  reason,
}: Claim): Diagnostic & { check: string } {
  const rule = `model/${passes[0]}`;
  return { check: rule, rule, file, line, endLine, severity, confidence, description, suggestion, status, reason };
}
