import type { Check } from '../../core/check.ts';
import { createDiagnostic } from '../../core/rule.ts';
import { findIntroduced } from '../introduced.ts';
import { committedSecret } from './rule.ts';

export const secretsCheck: Check = {
  id: 'secrets',
  summary: 'Committed credentials, in any text file',
  rules: [committedSecret],

  skipReason: ({ files }) =>
    files.some((file) => file.readable && file.status !== 'deleted') ? undefined : 'no text file changed',

  async run(change, context) {
    const { findSecrets } = await import('./scan.ts');
    const secrets = new Set<string>();
    const diagnostics = await findIntroduced(change, context, change.files, async (text, file) =>
      (await findSecrets(text)).map(({ kind, value, line, endLine, severity }) => {
        secrets.add(value);
        return createDiagnostic(committedSecret, {
          file,
          line,
          endLine,
          severity,
          identity: value,
          description: `${kind} is committed here. Anyone who can read the repository, or its history, can use it.`,
          suggestion:
            'Revoke it first: removing the line leaves it in the history. Then load the new one from the environment or a secret store.',
        });
      }),
    );
    // After a restart the set lacks the earlier files, but their diagnostics still hold each value.
    for (const { identity } of diagnostics) if (identity) secrets.add(identity);
    return { diagnostics, secrets: [...secrets] };
  },
};
