import { redact } from '../../core/redact.ts';
import { findSecrets } from './scan.ts';

/** Text as a model may see it. Lines keep their numbers. It does not depend on the secrets check being on. */
export async function maskSecrets(text: string): Promise<string> {
  const values = (await findSecrets(text)).map(({ value }) => value);
  return redact(text, values);
}

/** Files whose very purpose is to hold secrets, of any shape. */
const HOLDS_SECRETS =
  /(?:^|\/)(?:\.env(?:\.(?!example$|sample$)[^/]+)?|\.npmrc|\.netrc|\.pypirc)$|\.(?:pem|key|p12|pfx)$/i;

export function holdsSecrets(path: string): boolean {
  return HOLDS_SECRETS.test(path);
}
