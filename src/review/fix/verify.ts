import { diffTexts } from '../../adapters/git/hunks.ts';
import type { Model } from '../../adapters/models/model.ts';
import type { Change } from '../../core/change.ts';
import type { Config } from '../../core/config/schema.ts';
import { counts, type Finding } from '../../core/finding.ts';
import { isUnfinished, type Report } from '../../core/report.ts';
import { Snapshot } from '../../core/snapshot.ts';
import { buildReport } from '../build-report.ts';
import type { Sandbox } from '../sandbox/sandbox.ts';

export interface FixContext {
  head: Snapshot;
  config: Config;
  sandbox: Sandbox;
  /** It is under a budget already. With none, only the rules' own fixes are proposed. */
  model?: Model;
}

/**
 * Reviews an edit for `finding` as a change of its own. It is safe if the rules find nothing new in it, which
 * includes that the file still parses, and if it silences none. Checks that the config switches off run too.
 */
export async function isSafeEdit({ file, rule }: Finding, edited: string, context: FixContext): Promise<boolean> {
  const { head } = context;
  const bytes = Buffer.from(edited);
  const withEdit = new Snapshot({
    list: () => head.paths(),
    async read(paths, maxBytes) {
      const files = await head.files(paths, maxBytes);
      return paths.includes(file) ? files.set(file, { ...files.get(file), size: bytes.length, bytes }) : files;
    },
  });
  const report = await reviewFile(file, head, withEdit, context);
  const added = problemsIn(report);
  if (isUnfinished(report) || report.findings.some((finding) => finding.rule === rule && matters(finding)))
    return false;
  if (added.length === 0) return true;

  // A finding is known by its code, so another fault on a rewritten line looks new. Undoing the edit shows it too.
  const old = problemsIn(await reviewFile(file, withEdit, head, context));
  return added.every((problem) => old.includes(problem) && old.splice(old.indexOf(problem), 1));
}

function matters(finding: Finding): boolean {
  return counts(finding) && finding.severity !== 'low';
}

function problemsIn({ findings, addedSuppressions = [] }: Report): string[] {
  return [
    ...findings.filter(matters).map(({ rule, severity, description }) => `${rule} ${severity} ${description}`),
    ...addedSuppressions.map(({ rules, reason }) => `suppression ${rules} ${reason}`),
  ];
}

async function reviewFile(
  path: string,
  base: Snapshot,
  head: Snapshot,
  { config, sandbox }: FixContext,
): Promise<Report> {
  const [hunks = []] = await diffTexts([[(await base.text(path)) ?? '', (await head.text(path)) ?? '']]);
  const change: Change = {
    files: [{ path, basePath: path, status: 'modified', readable: true, plainDiff: true, hunks }],
    base,
    head,
    isAuthorTrusted: async () => false,
  };
  const strict = { ...config, checks: {}, rules: {}, suppress: [] };
  return buildReport(change, { config: strict, sandbox });
}
