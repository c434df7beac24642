import { redact } from '../../core/redact.ts';
import { findSecrets } from '../secrets/scan.ts';

/** Text as a model may see it. Lines keep their numbers. It does not depend on the secrets check being on. */
export async function maskSecrets(text: string): Promise<string> {
  return redact(
    text,
    (await findSecrets(text)).map(({ value }) => value),
  );
}
