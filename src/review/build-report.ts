import type { CheckSettings } from '../checks/registry.ts';
import type { Change } from '../core/change.ts';
import type { Check } from '../core/check.ts';
import type { Config } from '../core/config/schema.ts';
import type { Diagnostic } from '../core/finding.ts';
import { isByModel, MAX_TITLE_LENGTH, worstFirst } from '../core/finding.ts';
import { redact } from '../core/redact.ts';
import { type CheckOutcome, type Report, withVerdict } from '../core/report.ts';
import { shorten } from '../core/words.ts';
import { checksFor } from './config/check.ts';
import { fingerprintOf, identify } from './identify.ts';
import type { ModelOptions } from './model/options.ts';
import { modelStage } from './model/stage.ts';
import { applyRuleSetting } from './rule-settings.ts';
import { runCheck, skippedIfIdle } from './run-check.ts';
import type { Sandbox } from './sandbox/sandbox.ts';
import { type SuppressionOptions, suppress } from './suppression/suppress.ts';

export interface ReviewOptions {
  config: Config;
  settings?: CheckSettings;
  sandbox: Sandbox;
  /** Defaults to all of them. */
  checks?: readonly Check[];
  suppression?: SuppressionOptions;
  /** Without these, the model passes are not even named. */
  models?: ModelOptions;
}

const MAX_TEXT_LENGTH = 4000;

/** Runs the checks and the model on a change. A model's fixes are not verified yet, so call `reviewChange` instead. */
export async function buildReport(change: Change, options: ReviewOptions): Promise<Report> {
  const { config, checks = checksFor(change), settings, sandbox, suppression, models } = options;
  const runs = await Promise.all(
    checks.map((check) => runCheck(check, change, { config, settings: settings?.[check.id] }, sandbox)),
  );

  const secrets = runs.flatMap((run) => run.secrets ?? []);
  const clean = (text: string): string => shorten(redact(text, secrets).replaceAll('\0', '\ufffd'), MAX_TEXT_LENGTH);
  const byRules = runs
    .flatMap(({ diagnostics, outcome }) => diagnostics.map((diagnostic) => ({ ...diagnostic, check: outcome.id })))
    .filter(({ rule }) => config.rules[rule] !== 'off');
  const stage =
    models && (await modelStage(change, config, byRules, models, (found) => findClosed(found, change, options)));
  // A model's findings got their settings before they were merged.
  const configured = (stage?.diagnostics ?? byRules).flatMap((diagnostic) =>
    isByModel(diagnostic) ? diagnostic : applyRuleSetting(diagnostic, config),
  );
  const { added, newlyLearned, ...suppressed } = await suppress(configured, change, config, suppression ?? {});
  const diagnostics = suppressed.diagnostics.map((diagnostic) => withCleanText(diagnostic, clean));

  const outcomes = [...runs.map(({ outcome }) => outcome), ...(stage?.outcomes ?? []).map(skippedIfIdle)];
  const blockReason = stage?.memory?.block;
  const present = change.files.filter((file) => file.status !== 'deleted');
  const fields: object = JSON.parse(
    JSON.stringify(Object.assign({}, ...runs.map((run) => run.fields))),
    (key, value) => (typeof value === 'string' && key !== 'file' ? clean(value) : value),
  );
  return withVerdict({
    ...fields,
    baseSha: change.baseSha,
    headSha: change.headSha,
    failOn: config['fail-on'],
    filesReviewed: change.files.filter((file) => !file.exclusion).length,
    checks: outcomes.map((outcome) => ({ ...outcome, reason: outcome.reason && clean(outcome.reason) })),
    findings: (await identify(diagnostics, change.head)).sort(worstFirst),
    notReviewed: present.flatMap(({ path, exclusion }) => (exclusion ? [{ file: path, reason: exclusion }] : [])),
    addedExclusions: present.flatMap(({ path, exclusion, addedExclusion }) =>
      addedExclusion && change.baseSha
        ? { file: path, reason: addedExclusion, isReviewed: exclusion !== addedExclusion }
        : [],
    ),
    notes: [...[...runs, stage].flatMap((run) => run?.notes ?? []), ...capNotes(outcomes)].map(clean),
    addedSuppressions: added.map((entry) => ({ ...entry, reason: clean(entry.reason) })),
    newlyLearned,
    risk: stage?.risk,
    memory: stage?.memory,
    block: blockReason ? { cause: 'flags', reason: blockReason } : undefined,
  });
}

async function findClosed(
  diagnostics: readonly Diagnostic[],
  change: Change,
  { config, suppression = {}, models }: ReviewOptions,
): Promise<Set<Diagnostic>> {
  const { diagnostics: marked } = await suppress(diagnostics, change, config, suppression);
  const closed = new Set<Diagnostic>();
  for (const [index, diagnostic] of diagnostics.entries()) {
    const lines = (await change.head.text(diagnostic.file))?.split('\n') ?? [];
    const isDismissed = models?.dismissed?.has(fingerprintOf(diagnostic, lines));
    if (isDismissed || marked[index]?.status === 'suppressed' || applyRuleSetting(diagnostic, config).length === 0)
      closed.add(diagnostic);
  }
  return closed;
}

function capNotes(outcomes: readonly CheckOutcome[]): string[] {
  return [...new Set(outcomes.flatMap(({ caps = [] }) => caps.map(({ text }) => text)))];
}

/** A fix repeats its lines, so one that would need masking is dropped instead. */
function withCleanText(diagnostic: Diagnostic, clean: (text: string) => string): Diagnostic {
  const { title, description, suggestion, reason, fix, merged } = diagnostic;
  return {
    ...diagnostic,
    title: title && shorten(clean(title), MAX_TITLE_LENGTH),
    merged: merged?.map((other) => ({ ...other, description: clean(other.description) })),
    description: clean(description),
    suggestion: clean(suggestion),
    reason: reason && clean(reason),
    fix: fix?.lines.every((line) => clean(line) === line) ? fix : undefined,
  };
}
