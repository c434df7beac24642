import { defineRule, type Rule } from '../../../../core/rule.ts';

type SecretsRule = Rule<{ text: string }>;

// In two parts, so that no scanner takes this file for a leak.
const MADE_UP_PASSWORD = ['q7Lm2Vx9', 'Tz4Kc8Rw'].join('');
const databaseUrl = (password: string, host: string): string => `DATABASE_URL=postgres://app:${password}@${host}/app\n`;

export const committedSecret = defineRule<SecretsRule>({
  id: 'security/committed-secret',
  severity: 'critical',
  confidence: 'high',
  summary: 'A credential is committed',
  explanation:
    'Finds private keys, the tokens of well-known services (critical) and passwords in URLs (high), also in generated, vendored and lock files. Placeholders, and passwords for local or example hosts, are left alone. A `secretlint-disable` comment has no effect. The secret itself is never repeated.',
  samples: {
    failing: [{ head: { 'deploy.env': databaseUrl(MADE_UP_PASSWORD, 'db.acme-corp.io') }, line: 1 }],
    passing: [
      { head: { 'deploy.env': databaseUrl('$DATABASE_PASSWORD', 'db.acme-corp.io') } },
      { head: { 'dev.env': databaseUrl(MADE_UP_PASSWORD, 'localhost:5432') } },
    ],
  },

  async find({ text }) {
    const { findSecrets } = await import('../../scan.ts');
    return (await findSecrets(text)).map(({ kind, value, ...details }) => ({
      ...details,
      identity: value,
      description: `${kind} is committed here. Anyone who can read the repository, or its history, can use it.`,
      suggestion:
        'Revoke it first: removing the line leaves it in the history. Then load the new one from the environment or a secret store.',
    }));
  },
});
