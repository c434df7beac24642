import type { Model } from '../../adapters/models/model.ts';
import { type Change, reviewedFiles } from '../../core/change.ts';
import { groupBy, increment } from '../../core/collections.ts';
import type { Config } from '../../core/config/schema.ts';
import { byLocation, isByModel } from '../../core/finding.ts';
import { digest } from '../../core/hash.ts';
import { nameFiles, plural } from '../../core/words.ts';
import type { Sandbox } from '../../review/sandbox/sandbox.ts';
import { bestFirst, type DiscoveryFinding, mergeFindings } from './finding.ts';

/** What a run works with. The command line and the App both fill it in. */
export interface DiscoveryContext {
  config: Config;
  sandbox: Sandbox;
  model?: Model;
  /** Plans and explores if `model` cannot plan. */
  fallbackModel?: Model;
  /** The most tokens that the run may use. */
  tokenLimit: number;
  /** Called when a step starts and when it ends. */
  onStep?(step: Step): unknown;
}

/** A perspective, or one dimension of a prompt. */
export interface Step {
  name: string;
  status: 'pending' | 'in_progress' | 'completed' | 'failed' | 'skipped';
  /** Why it failed or was skipped. */
  reason?: string;
  findings: number;
  durationMs?: number;
}

export interface Discovery {
  /** Open and merged, the best first. */
  findings: (DiscoveryFinding & { key: string })[];
  /** Suppressed, or flagged as false with a reason. */
  setAside: DiscoveryFinding[];
  steps: Step[];
  filesScanned: number;
  notes: string[];
}

export function pathHash(path: string): string {
  return digest([path], 8);
}

/** Merges and ranks the steps' findings. `dropped` counts a model's findings that the contract refused. */
export async function buildDiscovery(
  target: Change,
  reported: readonly DiscoveryFinding[],
  { steps, notes, dropped = 0 }: Pick<Discovery, 'steps' | 'notes'> & { dropped?: number },
): Promise<Discovery> {
  const merged = mergeFindings(reported.filter(({ status }) => status === 'open'));
  const findings: Discovery['findings'] = [];
  for (const [file, inFile] of groupBy(merged.sort(byLocation), ({ file }) => file)) {
    const lines = inFile.some(isByModel) ? ((await target.head.text(file)) ?? '').split('\n') : [];
    const ordinals = new Map<string, number>();
    for (const finding of inFile) {
      // A model's finding is keyed by its code, because its words and its perspective can differ between runs.
      const code = isByModel(finding) ? (lines[finding.line - 1] ?? '').replace(/\s+/g, '') : finding.fingerprint;
      const ordinal = increment(ordinals, code) - 1;
      findings.push({ ...finding, key: `${digest([code, ordinal], 12)}-${pathHash(file)}` });
    }
  }
  const counts = new Map<string, number>();
  for (const finding of findings.sort(bestFirst)) {
    const [perspective] = finding.perspectives;
    const number = increment(counts, perspective);
    finding.recordId = `dsc-${perspective}-${String(number).padStart(3, '0')}-${digest([finding.key], 8)}`;
  }

  const tooLarge = target.files.flatMap(({ path, exclusion }) => (exclusion === 'too-large' ? path : []));
  return {
    findings,
    setAside: reported.filter(({ status }) => status !== 'open'),
    steps,
    filesScanned: reviewedFiles(target).length,
    notes: [
      ...notes,
      ...(tooLarge.length > 0 ? [`Over 1 MB, and not scanned: ${nameFiles(tooLarge)}.`] : []),
      ...(dropped > 0 ? [`Dropped ${plural(dropped, 'model finding')}: malformed, or on no real line in scope.`] : []),
    ],
  };
}
