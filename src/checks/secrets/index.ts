import type { Check } from '../../core/check.ts';
import { createDiagnostic } from '../../core/rule.ts';
import { findIntroduced } from '../introduced.ts';
import { committedSecret } from './rules/security/committed-secret.ts';

export const secretsCheck: Check = {
  id: 'secrets',
  summary: 'Committed credentials, in any text file',
  rules: [committedSecret],

  skipReason: ({ files }) =>
    files.some((file) => file.readable && file.status !== 'deleted') ? undefined : 'no text file changed',

  async run(change, context) {
    // Loading the scanner here keeps its time out of the first file's limit.
    await import('./scan.ts');
    const secrets = new Set<string>();
    const diagnostics = await findIntroduced(change, context, change.files, async (text, file) => {
      const found = [...(await committedSecret.find({ text }))];
      for (const { identity } of found) if (identity) secrets.add(identity);
      return found.map((init) => createDiagnostic(committedSecret, { ...init, file }));
    });
    // After a restart the set lacks the earlier files, but their diagnostics still hold each value.
    for (const { identity } of diagnostics) if (identity) secrets.add(identity);
    return { diagnostics, secrets: [...secrets] };
  },
};
