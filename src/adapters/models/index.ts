import type { Model } from './model.ts';

/** The model that the operator named. A provider's key alone names none, so no code leaves the host. */
export async function modelFromEnv(
  env: NodeJS.ProcessEnv,
  name = env.PROOFMARK_MODEL?.trim(),
): Promise<Model | undefined> {
  if (!name) return undefined;
  if (/^cli\//i.test(name)) return (await import('./tools/cli-model.ts')).cliModel(name, env);
  const settings = (await import('./settings.ts')).readModelSettings(name, env);
  return (await import('./sdk-model.ts')).sdkModel(settings);
}
