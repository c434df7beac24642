import { holdsSecrets } from '../../checks/secrets/mask.ts';
import { type Change, isTrusted, pathsOf, reviewedFiles } from '../../core/change.ts';
import type { Config } from '../../core/config/schema.ts';
import type { Diagnostic } from '../../core/finding.ts';
import type { FileRisk } from '../../core/report.ts';
import { type CheckOutcome, isPastLimit } from '../../core/report.ts';
import { nameFiles, plural } from '../../core/words.ts';
import { applyPassSettings } from '../rule-settings.ts';
import { carryOver, type HeadFile, remember, separateRepeats } from './carry-over.ts';
import type { Standing } from './contract.ts';
import { blockReason, foldMerged, mergeWithRules, withLeaders } from './contract.ts';
import type { ModelDiagnostic } from './diagnostic.ts';
import { enclosingRange } from './excerpt.ts';
import { kindOf } from './file-kind.ts';
import { type MaskedFile, maskedFiles } from './files.ts';
import { runPasses } from './first-look.ts';
import type { SeenFile } from './locate.ts';
import type { ModelMemory } from './memory.ts';
import type { FindClosed, ModelOptions } from './options.ts';
import { PassRunner } from './pass-runner.ts';
import type { Pass } from './passes.ts';
import { sectionsOf } from './plan.ts';
import { promptContext } from './prompt-context.ts';
import { findPromptInjection } from './prompt-injection.ts';
import { rankByRisk } from './risk.ts';
import { takeSecondLook } from './second-look.ts';
import { readOnlyTools } from './tools.ts';
import { earlierSignatures, type Patch, patchOf, unreadLines } from './unread.ts';

export interface ModelReview {
  /** The rules' diagnostics, with the models' merged in and added. */
  diagnostics: Diagnostic[];
  outcomes: CheckOutcome[];
  notes: string[];
  memory: ModelMemory;
  risk?: FileRisk[];
}

type File = MaskedFile & HeadFile & SeenFile & { patch: Patch };
type Signatures = ReadonlyMap<string, string>;
type Files = ReadonlyMap<string, File>;

interface PassResults extends Pick<ModelReview, 'outcomes' | 'notes' | 'risk'> {
  diagnostics: ModelDiagnostic[];
  unfinished: ReadonlySet<string>;
}

interface ReviewInput {
  change: Change;
  config: Config;
  passes: readonly Pass[];
  /** What the rules found. */
  known: readonly Diagnostic[];
  options: ModelOptions;
  findClosed: FindClosed;
}

/** The model half of a review: reads what is new, under the contract, and carries over what is not. */
export async function reviewWithModels(input: ReviewInput): Promise<ModelReview> {
  const { change, known, options } = input;
  const before = options.memory ?? { read: [], claims: [] };
  const { files, earlier, thorough } = await loadFiles(change, before, input.config.depth);
  const results = await runModel(input, files, withLeaders(carryOver(before.claims, files)));

  const pastLimit = new Set(
    change.files.filter(({ exclusion }) => exclusion && isPastLimit(exclusion)).map(({ path }) => path),
  );
  const remembered = results.diagnostics.flatMap((diagnostic) => {
    const file = files.get(diagnostic.file);
    return file ? remember(diagnostic, file) : [];
  });
  const injections = findPromptInjection(options, files, results.diagnostics, known).map((diagnostic) => ({
    ...diagnostic,
    check: 'text',
  }));
  const { byRules, byModel } = mergeWithRules([...known, ...(options.model ? injections : [])], results.diagnostics);
  const memory = {
    read: [...files.values()].map(({ path, patch }) => {
      const lines = results.unfinished.has(path) ? (earlier.get(path) ?? '') : patch.signature;
      const isQuick = input.config.depth === 'quick' && lines !== thorough.get(path);
      return { file: path, lines, ...(isQuick && { isQuick }) };
    }),
    claims: [...remembered, ...before.claims.filter(({ file }) => pastLimit.has(file))],
    block: before.block ?? blockReason(byModel, input.config['fail-on']),
  };
  const configured = byModel.flatMap((diagnostic) => applyPassSettings(diagnostic, input.config));
  const reported = foldMerged(configured).map(({ passes, isSettled, cause, isMerged, ...diagnostic }) => diagnostic);
  const excluded = pathsOf(reviewedFiles(change)).filter(holdsSecrets);
  const outcomes = results.outcomes.map(({ coverage, ...outcome }) => ({
    ...outcome,
    coverage: coverage && { ...coverage, excluded },
  }));
  const isWithheld = outcomes.length > 0 && excluded.length > 0;
  const notes = [
    ...results.notes,
    ...(isWithheld ? [`No model reads a kind of file that holds secrets: ${nameFiles(excluded, 10)}.`] : []),
  ];
  return { ...results, outcomes, notes, diagnostics: [...byRules, ...reported], memory };
}

async function loadFiles(
  change: Change,
  memory: ModelMemory,
  depth: Config['depth'],
): Promise<{ files: Files; earlier: Signatures; thorough: Signatures }> {
  const masked = new Map<string, MaskedFile & { patch: Patch }>();
  const readable = reviewedFiles(change).filter(({ path }) => !holdsSecrets(path));
  for await (const file of maskedFiles(change, readable)) masked.set(file.path, { ...file, patch: patchOf(file) });
  const patches = new Map([...masked].map(([path, { patch }]) => [path, patch]));
  // What a quick review read is still new to a thorough one.
  const thorough = earlierSignatures(
    patches,
    memory.read.filter(({ isQuick }) => !isQuick),
  );
  const earlier = depth === 'quick' ? earlierSignatures(patches, memory.read) : thorough;
  const unread = await unreadLines(patches, earlier);
  const files = [...masked].map(([path, file]): [string, File] => [
    path,
    { ...file, changed: new Set(file.patch.headLines.flat()), focus: unread.get(path) ?? new Set() },
  ]);
  return { files: new Map(files), earlier, thorough };
}

async function runModel(input: ReviewInput, files: Files, carriedOver: ModelDiagnostic[]): Promise<PassResults> {
  const { change, config, passes, known, options } = input;
  if (!options.model || passes.length === 0)
    return { diagnostics: carriedOver, outcomes: [], notes: [], unfinished: new Set(files.keys()) };

  const runner = new PassRunner(
    options.model,
    options.tokenLimit,
    readOnlyTools(change.head, config.ignore, change),
    options.replies,
  );
  const risk = rankByRisk([...files.values()], await options.history());
  const alreadyKnown = [...known, ...carriedOver.filter(({ status }) => status !== 'fixed')];
  const hasTests = [...files.values()].some((file) => kindOf(file) === 'test');
  const first = await runPasses(runner, {
    passes,
    depth: config.depth,
    sections: sectionsOf([...files.values()], passes, risk, !hasTests || (await isTrusted(change))),
    deleted: pathsOf(change.files.filter(({ status, exclusion }) => status === 'deleted' && !exclusion)),
    contextOf: (paths) => promptContext(options, config, paths, alreadyKnown, runner.contextLength),
    files,
    head: change.head,
  });
  const { carried, fresh } = separateRepeats(carriedOver, first.diagnostics);

  const findings = [...carried, ...fresh];
  const standings = await standingsOf(input, findings, carried.length, files);
  const context = await promptContext(
    // The second look judges the findings without the words of whoever wrote the issue.
    { ...options, issue: undefined },
    config,
    [...new Set(findings.map(({ file }) => file))],
    [],
    runner.contextLength,
  );
  const { findings: edited, outcome } = await takeSecondLook(runner, {
    findings,
    standings,
    byRules: known,
    files,
    head: change.head,
    context,
  });
  return {
    diagnostics: edited,
    outcomes: [...first.outcomes, ...(outcome ? [outcome] : [])],
    notes:
      first.dropped > 0
        ? [`Dropped ${plural(first.dropped, 'model finding')}: malformed, or not on a real line of the change.`]
        : [],
    unfinished: first.unfinished,
    risk,
  };
}

/** The open findings that the second look sees. The first `carried` of `findings` come from an earlier review. */
async function standingsOf(
  { known, options, findClosed }: ReviewInput,
  findings: readonly ModelDiagnostic[],
  carried: number,
  files: Files,
): Promise<Map<number, Standing>> {
  const open = new Set(
    mergeWithRules(
      known,
      findings.filter(({ status, isMerged }) => status === 'open' && !isMerged),
    ).byModel,
  );
  const closed = await findClosed([...open]);
  // A report that took over from one whose line is gone may have been fixed along with it.
  const led = new Set(
    options.memory?.claims.flatMap(({ cause, isMerged, description }) => (cause && !isMerged ? description : [])),
  );
  const standings = new Map<number, Standing>();
  for (const [index, finding] of findings.entries()) {
    if (!open.has(finding) || closed.has(finding)) continue;
    const isEdited =
      (!!options.memory?.read.length && isNearEdit(finding, files)) ||
      (!!finding.cause && !led.has(finding.description));
    standings.set(index, index >= carried ? 'new' : isEdited ? 'earlier, edited' : 'earlier');
  }
  return standings;
}

function isNearEdit(diagnostic: ModelDiagnostic, files: Files): boolean {
  const file = files.get(diagnostic.file);
  if (!file || diagnostic.isSettled) return false;
  const { line, endLine } = enclosingRange(file.lines, diagnostic);
  return [...file.focus].some((edited) => edited >= line && edited <= endLine);
}
