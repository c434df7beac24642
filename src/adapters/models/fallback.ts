import { messageOf, UserError } from '../../core/errors.ts';
import { modelFromEnv } from './index.ts';
import type { Model } from './model.ts';

/** The second model that the operator named. The first one's address and key serve it only at the same provider. */
export async function fallbackModelFromEnv(env: NodeJS.ProcessEnv): Promise<Model | undefined> {
  const name = env.PROOFMARK_FALLBACK_MODEL?.trim();
  if (!name) return undefined;
  const providerOf = (model = ''): string | undefined => model.trim().toLowerCase().split('/')[0];
  const isSameServer = providerOf(name) === providerOf(env.PROOFMARK_MODEL) && !env.PROOFMARK_FALLBACK_MODEL_BASE_URL;
  const setting = (suffix: string): string | undefined =>
    env[`PROOFMARK_FALLBACK_MODEL_${suffix}`] || (isSameServer ? env[`PROOFMARK_MODEL_${suffix}`] : undefined);
  try {
    return await modelFromEnv(
      { ...env, PROOFMARK_MODEL_BASE_URL: setting('BASE_URL'), PROOFMARK_MODEL_API_KEY: setting('API_KEY') },
      name,
    );
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(
      messageOf(error).replace(/PROOFMARK_MODEL(?=\b|_BASE_URL|_API_KEY)/g, 'PROOFMARK_FALLBACK_MODEL'),
    );
  }
}
