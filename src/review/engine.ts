import type { Change } from '../core/change.ts';
import type { Check, CheckResult } from '../core/check.ts';
import type { Config } from '../core/config/schema.ts';
import { worstFirst } from '../core/finding.ts';
import { redact } from '../core/redact.ts';
import { type CheckOutcome, type Report, withVerdict } from '../core/report.ts';
import { plural, shorten } from '../core/words.ts';
import { type CheckObservation, identify } from './identify.ts';
import type { ModelOptions } from './model/options.ts';
import { modelStage } from './model/stage.ts';
import type { CheckInput } from './sandbox/protocol.ts';
import type { Sandbox } from './sandbox/sandbox.ts';
import { type SuppressionOptions, suppress } from './suppression/suppress.ts';

export interface ReviewOptions extends CheckInput {
  sandbox: Sandbox;
  /** Defaults to all of them. */
  checks?: readonly Check[];
  suppression?: SuppressionOptions;
  /** Without these, the model passes are not even named. */
  models?: ModelOptions;
}

interface CheckRun extends CheckResult {
  outcome: CheckOutcome;
}

const LISTED_FAILURES = 5;
const MAX_TEXT_LENGTH = 4000;

/** Reviews a change. The App and the command line both come through here. */
export async function reviewChange(change: Change, options: ReviewOptions): Promise<Report> {
  const {
    sandbox,
    checks = (await import('../checks/registry.ts')).CHECKS,
    suppression = {},
    models,
    ...input
  } = options;
  const runs = await Promise.all(checks.map((check) => runCheck(check, change, sandbox, input)));

  const secrets = runs.flatMap((run) => run.secrets ?? []);
  const clean = (text: string): string => shorten(redact(text, secrets).replaceAll('\0', '\ufffd'), MAX_TEXT_LENGTH);
  const byRules = runs
    .flatMap(({ observations, outcome }) => observations.map((observation) => ({ ...observation, check: outcome.id })))
    .filter(({ rule }) => input.config.rules[rule] !== 'off');
  const stage = models && (await modelStage(change, input.config, byRules, models));
  const observed = (stage?.observations ?? byRules).flatMap((observation) =>
    applyRuleSetting(observation, input.config),
  );
  const { added, newlyLearned, ...suppressed } = await suppress(observed, change, input.config, suppression);
  const observations = suppressed.observations.map((observation) => withCleanText(observation, clean));

  const outcomes = [...runs.map(({ outcome }) => outcome), ...(stage?.outcomes ?? [])];
  const blockReason = stage?.memory?.block;
  const present = change.files.filter((file) => file.status !== 'deleted');
  return withVerdict({
    baseSha: change.baseSha,
    headSha: change.headSha,
    failOn: input.config['fail-on'],
    filesReviewed: change.files.filter((file) => !file.exclusion).length,
    checks: outcomes.map((outcome) => ({ ...outcome, reason: outcome.reason && clean(outcome.reason) })),
    findings: (await identify(observations, change.head)).sort(worstFirst),
    notReviewed: present.flatMap(({ path, exclusion }) => (exclusion ? [{ file: path, reason: exclusion }] : [])),
    notes: [...runs, stage].flatMap((run) => run?.notes ?? []).map(clean),
    hooks: runs.find((run) => run.hooks)?.hooks?.map((hook) => ({ ...hook, name: clean(hook.name) })),
    addedSuppressions: added.map((entry) => ({ ...entry, reason: clean(entry.reason) })),
    newlyLearned,
    risk: stage?.risk,
    memory: stage?.memory,
    block: blockReason ? { cause: 'flags', reason: blockReason } : undefined,
  });
}

async function runCheck(check: Check, change: Change, sandbox: Sandbox, input: CheckInput): Promise<CheckRun> {
  const { id } = check;
  const skipReason =
    input.config.checks[id] === false ? 'switched off in the config' : check.skipReason(change, input.config);
  if (skipReason) return { observations: [], outcome: { id, status: 'skipped', reason: skipReason } };

  const startedAt = performance.now();
  const { failures, ...result } = await sandbox.run(id, change, input);
  const durationMs = Math.round(performance.now() - startedAt);
  if (failures.length === 0) return { ...result, outcome: { id, status: 'ran', durationMs } };
  const unlisted = failures.length - LISTED_FAILURES;
  const reasons = [...failures.slice(0, LISTED_FAILURES), ...(unlisted > 0 ? [plural(unlisted, 'more file')] : [])];
  return { ...result, outcome: { id, status: 'failed', reason: reasons.join('; '), durationMs } };
}

function applyRuleSetting(observation: CheckObservation, config: Config): CheckObservation[] {
  const setting = config.rules[observation.rule];
  return setting === 'off' || config.checks[observation.check] === false
    ? []
    : [{ ...observation, severity: setting ?? observation.severity }];
}

/** A fix repeats its lines, so one that would need masking is dropped instead. */
function withCleanText(observation: CheckObservation, clean: (text: string) => string): CheckObservation {
  const { description, suggestion, reason, fix } = observation;
  return {
    ...observation,
    description: clean(description),
    suggestion: clean(suggestion),
    reason: reason && clean(reason),
    fix: fix?.lines.every((line) => clean(line) === line) ? fix : undefined,
  };
}
