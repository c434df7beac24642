import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import * as z from 'zod';
import { packagePath } from '../../core/package.ts';
import { GitHubClient } from './client.ts';

const manifestSchema = z.looseObject({
  name: z.string(),
  default_permissions: z.record(z.string(), z.string()),
  default_events: z.array(z.string()),
});
export type Manifest = z.infer<typeof manifestSchema>;

export function readManifest(): Manifest {
  return manifestSchema.parse(parse(readFileSync(packagePath('app.yml'), 'utf8')));
}

const registrationSchema = z.object({
  id: z.number(),
  slug: z.string(),
  pem: z.string(),
  /** Null for an App that has no webhook. */
  webhook_secret: z.string().nullish(),
});

/** The last step of registering an App: trades the one-time code for its credentials. */
export function completeRegistration(apiUrl: string, code: string): Promise<z.infer<typeof registrationSchema>> {
  const api = new GitHubClient({ apiUrl, token: () => undefined });
  return api.write('POST /app-manifests/{code}/conversions', { code }, registrationSchema);
}
