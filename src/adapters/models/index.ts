import { UserError } from '../../core/errors.ts';
import type { Model } from './model.ts';
import type { Sleep } from './sdk/client.ts';

/** The model that the operator named. A provider's key alone selects no model, so that no code is sent by accident. */
export async function modelFromEnv(
  env: NodeJS.ProcessEnv,
  name = env.PROOFMARK_MODEL?.trim(),
  sleep?: Sleep,
): Promise<Model | undefined> {
  if (!name) return undefined;
  if (/^cli\//i.test(name)) return (await import('./tools/cli-model.ts')).cliModel(name, env);
  const settings = (await import('./settings.ts')).readModelSettings(name, env);
  return (await import('./sdk/sdk-model.ts')).sdkModel(settings, sleep);
}

/** The operator's fallback model. It inherits the main model's address and key only if the provider is the same. */
export async function fallbackModelFromEnv(env: NodeJS.ProcessEnv): Promise<Model | undefined> {
  const name = env.PROOFMARK_FALLBACK_MODEL?.trim();
  if (!name) return undefined;
  const providerOf = (model = ''): string | undefined => model.trim().toLowerCase().split('/')[0];
  const isSameServer = providerOf(name) === providerOf(env.PROOFMARK_MODEL) && !env.PROOFMARK_FALLBACK_MODEL_BASE_URL;
  const setting = (suffix: string): string | undefined =>
    env[`PROOFMARK_FALLBACK_MODEL_${suffix}`] || (isSameServer ? env[`PROOFMARK_MODEL_${suffix}`] : undefined);
  const server = { PROOFMARK_MODEL_BASE_URL: setting('BASE_URL'), PROOFMARK_MODEL_API_KEY: setting('API_KEY') };
  return modelFromEnv({ ...env, ...server }, name).catch((error: unknown) => {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(error.message.replace(/PROOFMARK_MODEL(?=\b|_BASE_URL|_API_KEY)/g, 'PROOFMARK_FALLBACK_MODEL'));
  });
}
