import type { Check } from '../../core/check.ts';
import { createDiagnostic } from '../../core/rule.ts';
import { findIntroduced, inspectedPaths } from '../introduced.ts';
import { searchLargeFiles } from './large-files.ts';
import { committedSecret } from './rules/security/committed-secret.ts';

export const secretsCheck: Check = {
  id: 'secrets',
  summary: 'Committed credentials, in any text file',
  rules: [committedSecret],

  skipReason: ({ files }) =>
    files.some((file) => (file.readable || file.isLarge) && file.status !== 'deleted')
      ? undefined
      : 'no text file changed',

  async run(change, context) {
    // Loading the scanner here keeps its time out of the first file's limit.
    await import('./scan.ts');
    const secrets = new Set<string>();
    const diagnostics = await findIntroduced(change, context, change.files, async (text, file) => {
      const found = [...(await committedSecret.find({ text }))];
      for (const { identity } of found) if (identity) secrets.add(identity);
      return found.map((init) => createDiagnostic(committedSecret, { ...init, file }));
    });
    const large = await searchLargeFiles(change, context);
    diagnostics.push(...large.diagnostics);
    // After a restart the set lacks the earlier files, but their diagnostics still hold each value.
    for (const { identity } of diagnostics) if (identity) secrets.add(identity);
    const read = [...inspectedPaths(change.files), ...large.coverage.read];
    return { diagnostics, secrets: [...secrets], coverage: { ...large.coverage, read } };
  },
};
