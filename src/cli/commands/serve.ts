import { withEnvFile } from '../../core/env.ts';
import { toJson } from '../../render/json.ts';
import { startService } from '../../server/service.ts';
import type { Role } from '../../server/settings.ts';
import { EXIT } from '../exit-codes.ts';
import type { PlainFormat } from '../options.ts';

export async function run({ role, format }: { role: Role; format: PlainFormat }): Promise<number> {
  // Listening first, so that a signal during the start also ends cleanly. npm passes a Ctrl-C on, so it can come twice.
  const signalled = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
  const { url, setupUrl, stop } = await startService(role, withEnvFile('.env'));
  if (format === 'json') {
    process.stdout.write(toJson({ role, url: url ?? null, setupUrl: setupUrl ?? null }));
  } else {
    process.stdout.write(url ? `Proofmark is listening on ${url}\n` : 'Proofmark is working on the queue\n');
    if (setupUrl)
      process.stdout.write(`It has no GitHub App yet. Register one with this one-time link:\n\n  ${setupUrl}\n\n`);
  }
  await signalled;
  await stop();
  // A job that was handed back may still be waiting on something.
  return process.exit(EXIT.pass);
}
