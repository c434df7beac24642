import type { RuleMeta } from '../../core/rule.ts';

// In two parts, so that no scanner takes this file for a leak.
const MADE_UP_PASSWORD = ['q7Lm2Vx9', 'Tz4Kc8Rw'].join('');
const databaseUrl = (password: string, host: string): string => `DATABASE_URL=postgres://app:${password}@${host}/app\n`;

export const committedSecret: RuleMeta = {
  id: 'security/committed-secret',
  severity: 'critical',
  confidence: 'high',
  summary: 'A credential is committed',
  explanation:
    'Finds private keys, the tokens of well-known services (critical) and passwords in URLs (high), also in generated, vendored and lock files. Placeholders, and passwords for local or example hosts, are left alone. A `secretlint-disable` comment has no effect. The secret itself is never repeated.',
  samples: {
    failing: [{ head: { 'deploy.env': databaseUrl(MADE_UP_PASSWORD, 'db.acme-corp.io') } }],
    passing: [
      { head: { 'deploy.env': databaseUrl('$DATABASE_PASSWORD', 'db.acme-corp.io') } },
      { head: { 'dev.env': databaseUrl(MADE_UP_PASSWORD, 'localhost:5432') } },
    ],
  },
};
