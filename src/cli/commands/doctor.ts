import { existsSync } from 'node:fs';
import { projectRoot } from '../../adapters/git/work-tree.ts';
import { withEnvFile } from '../../core/env.ts';
import { UserError } from '../../core/errors.ts';
import { oneLine } from '../../render/escape.ts';
import { toJson } from '../../render/json.ts';
import { loadLocalConfig } from '../../review/local/config.ts';
import { diagnose, runProbe } from '../../server/diagnosis.ts';
import { EXIT } from '../exit-codes.ts';
import type { PlainFormat } from '../options.ts';

export async function run(flags: { config?: string; dotenv?: string; format: PlainFormat }): Promise<number> {
  if (flags.dotenv !== undefined && !existsSync(flags.dotenv)) throw new UserError(`There is no file ${flags.dotenv}.`);
  const config = runProbe('config', async () => {
    await loadLocalConfig(await projectRoot(process.cwd()), flags.config);
    return ['ok', 'valid, or absent'];
  });
  // A `.env` is read only when named: in a checkout under review it could send the user's token anywhere.
  const env = flags.dotenv ? withEnvFile(flags.dotenv) : process.env;
  const checks = [await config, ...(await diagnose(env))];
  const ok = checks.every(({ status }) => status !== 'failed');
  const lines = checks.map(({ id, status, detail }) => `${status.padEnd(8)} ${id.padEnd(12)} ${oneLine(detail)}\n`);
  process.stdout.write(flags.format === 'json' ? toJson({ ok, checks }) : lines.join(''));
  return ok ? EXIT.pass : EXIT.fail;
}
