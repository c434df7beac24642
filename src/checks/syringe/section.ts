import { groupBy } from '../../core/collections.ts';
import { type Finding, SEVERITIES } from '../../core/finding.ts';
import type { Report, ReportSection } from '../../core/report.ts';
import { plural } from '../../core/words.ts';
import { code, oneLine } from '../../render/escape.ts';
import { locationOf } from '../../render/wording.ts';

/** A Syringe hook or patch that a review checked. */
export interface CheckedHook {
  isPatch: boolean;
  file: string;
  line: number;
  name: string;
  address: string;
  size: number;
  /** `0`, an address, or `?`. */
  returns: string[];
  /** Where its findings stand. */
  flagged: Pick<Finding, 'rule' | 'file' | 'line'>[];
}

type HookReport = Report & { hooks?: CheckedHook[] };

/** By the index of the worst severity, and then for a hook without findings. */
const RESULTS = ['error', 'error', 'warning', 'note', 'ok'] as const;
const CLEAN = SEVERITIES.length;

/** Every hook that was checked: errors, then warnings, then notes, then the rest. */
function hookRows({ hooks = [], findings }: HookReport) {
  const keyOf = (finding: Pick<Finding, 'rule' | 'file' | 'line'>): string => `${finding.rule} ${locationOf(finding)}`;
  const open = groupBy(
    findings.filter(({ status }) => status === 'open'),
    keyOf,
  );
  const rows = hooks.map((hook) => {
    const own = hook.flagged.flatMap((location) => open.get(keyOf(location)) ?? []);
    const rank = own.reduce<number>((worst, { severity }) => Math.min(worst, SEVERITIES.indexOf(severity)), CLEAN);
    return { ...hook, rank, result: RESULTS[rank] ?? 'ok' };
  });
  return rows.sort((a, b) => a.rank - b.rank);
}

/** One sentence, which holds no outside text. Empty for a change that has nothing to do with hooks. */
function hookSummary(report: HookReport, rows: ReturnType<typeof hookRows>): string {
  if (!report.hooks) return '';
  const hasFailed = report.checks.some(({ id, status }) => id === 'syringe' && status === 'failed');
  const hasFindings = report.findings.some(({ rule, status }) => rule.startsWith('syringe/') && status === 'open');
  if (rows.length === 0) return hasFailed || hasFindings ? '' : 'No Syringe hook changed.';
  const patches = rows.filter(({ isPatch }) => isPatch).length;
  const counted = [
    ...(rows.length > patches ? [plural(rows.length - patches, 'Syringe hook')] : []),
    ...(patches > 0 ? [plural(patches, 'patch', 'patches')] : []),
  ];
  const flagged = [...groupBy(rows, ({ result }) => result)]
    .filter(([result]) => result !== 'ok')
    .map(([result, group]) => `${group.length.toLocaleString('en-US')} with ${result}s`);
  const outcome = flagged.join(', ') || (hasFailed || hasFindings ? '' : 'all is well');
  return `Checked ${counted.join(' and ')}${outcome && `: ${outcome}`}.`;
}

export function hooksSection(report: HookReport): ReportSection {
  const hooks = hookRows(report);
  const lines = hooks.map((row) => {
    const returns = row.returns.length > 0 ? `  → ${row.returns.join(', ')}` : '';
    const size = `size ${row.size}`.padEnd(7);
    return `  ${row.result.padEnd(7)}  ${row.address}  ${size}  ${oneLine(row.name)}  ${oneLine(locationOf(row))}${returns}`;
  });
  const header = ['Result', 'Hook', 'Address', 'Size', 'Returns', 'Where'];
  const rows = hooks.map((row) => [
    row.result,
    code(row.name),
    row.address,
    String(row.size),
    row.returns.join(', '),
    code(locationOf(row)),
  ]);
  return { summary: hookSummary(report, hooks), lines, table: { header, rows }, json: publicHooks(report) };
}

/** The report's `hooks` and `patches`, which are there whenever the Syringe check is among its checks. */
function publicHooks({ checks, hooks = [] }: HookReport): Record<string, unknown> {
  if (!checks.some(({ id }) => id === 'syringe')) return {};
  const listed = (wantsPatches: boolean): unknown[] =>
    hooks
      .filter(({ isPatch }) => isPatch === wantsPatches)
      .map(({ file, line, name, address, size, returns }) => ({ file, line, name, address, size, returns }));
  return { hooks: listed(false), patches: listed(true) };
}
