import { diffTexts } from '../../adapters/git/hunks.ts';
import type { Model } from '../../adapters/models/model.ts';
import type { Change, ChangedFile } from '../../core/change.ts';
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
  /** With this, the model can read the repository, and edit or create files besides the finding's. */
  repository?: {
    change: Pick<Change, 'base' | 'files'>;
    /** For what the head's files cannot tell, such as a checkout's own ignore rules. */
    isProtected?(path: string): Promise<boolean>;
  };
}

/**
 * Reviews an edit for `finding` as a change of its own. It is safe if the rules find nothing new in it, which
 * includes that its files still parse, and if it silences none. Checks that the config switches off run too.
 */
export async function isSafeEdit(
  { rule }: Finding,
  edited: ReadonlyMap<string, string>,
  context: FixContext,
): Promise<boolean> {
  const { head } = context;
  const withEdit = new Snapshot({
    list: async () => [...new Set([...(await head.paths()), ...edited.keys()])],
    async read(paths, maxBytes) {
      const files = await head.files(paths, maxBytes);
      for (const [path, text] of edited) {
        const bytes = Buffer.from(text);
        if (paths.includes(path)) files.set(path, { ...files.get(path), size: bytes.length, bytes });
      }
      return files;
    },
  });
  const report = await reviewFiles([...edited.keys()], head, withEdit, context);
  const added = problemsIn(report);
  if (isUnfinished(report) || report.findings.some((finding) => finding.rule === rule && matters(finding)))
    return false;
  if (added.length === 0) return true;

  // A finding is known by its code, so another fault on a rewritten line looks new. Undoing the edit shows it too.
  const old = problemsIn(await reviewFiles([...edited.keys()], withEdit, head, context));
  return added.every((problem) => old.includes(problem) && old.splice(old.indexOf(problem), 1));
}

function matters(finding: Finding): boolean {
  return counts(finding) && finding.severity !== 'low';
}

function problemsIn({ findings, addedSuppressions = [] }: Report): string[] {
  return [
    ...findings
      .filter(matters)
      .map(({ file, rule, severity, description }) => `${file} ${rule} ${severity} ${description}`),
    ...addedSuppressions.map(({ rules, reason }) => `suppression ${rules} ${reason}`),
  ];
}

async function reviewFiles(
  paths: readonly string[],
  base: Snapshot,
  head: Snapshot,
  { config, sandbox }: FixContext,
): Promise<Report> {
  const files: ChangedFile[] = [];
  for (const path of paths) {
    const [before, after] = [await base.text(path), await head.text(path)];
    if (after === undefined) continue;
    const [hunks = []] = await diffTexts([[before ?? '', after]]);
    const origin =
      before === undefined ? ({ status: 'added' } as const) : ({ status: 'modified', basePath: path } as const);
    files.push({ path, ...origin, readable: true, plainDiff: true, hunks });
  }
  const change: Change = { files, base, head, isAuthorTrusted: async () => false };
  const strict = { ...config, checks: {}, rules: {}, suppress: [] };
  return buildReport(change, { config: strict, sandbox });
}
