import type { Change } from '../../core/change.ts';
import type { Config } from '../../core/config/schema.ts';
import { counts } from '../../core/finding.ts';
import { isUnfinished } from '../../core/report.ts';
import { Snapshot } from '../../core/snapshot.ts';
import { diffTexts } from '../../git/hunks.ts';
import { reviewChange } from '../engine.ts';
import type { Sandbox } from '../sandbox/sandbox.ts';

/**
 * Reviews an edit as a change of its own. It is sound if the rules find nothing in it, which includes
 * that the file still parses, and if it silences none. Checks that the config switches off run too.
 */
export async function isSoundEdit(
  head: Snapshot,
  path: string,
  edited: string,
  config: Config,
  sandbox: Sandbox,
): Promise<boolean> {
  const [hunks = []] = await diffTexts([[(await head.text(path)) ?? '', edited]]);
  const bytes = Buffer.from(edited);
  const withEdit = new Snapshot({
    list: () => head.paths(),
    async read(paths, maxBytes) {
      const files = await head.files(paths, maxBytes);
      return paths.includes(path) ? files.set(path, { ...files.get(path), size: bytes.length, bytes }) : files;
    },
  });
  const change: Change = {
    files: [{ path, basePath: path, status: 'modified', readable: true, plainDiff: true, hunks }],
    base: head,
    head: withEdit,
  };
  const strict = { ...config, checks: {}, rules: {}, suppress: [] };
  const report = await reviewChange(change, {
    config: strict,
    sandbox,
    suppression: { isAuthorTrusted: async () => false },
  });
  const addsFinding = report.findings.some((finding) => counts(finding) && finding.severity !== 'low');
  return !isUnfinished(report) && !addsFinding && !report.addedSuppressions?.length;
}
