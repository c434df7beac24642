import { createPrivateKey } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import type { AppCredentials } from '../adapters/github/app.ts';
import { writeFileAtomically } from '../core/atomic-write.ts';
import { messageOf, UserError } from '../core/errors.ts';
import { decodeText } from '../core/text.ts';

export interface Credentials extends AppCredentials {
  /** Without one, every webhook is refused. */
  webhookSecret?: string;
}

const storedSchema = z.object({
  version: z.literal(1),
  appId: z.int(),
  privateKey: z.string(),
  webhookSecret: z.string().optional(),
});

const storedPath = (dataDir: string): string => join(dataDir, 'github-app.json');

/** From the environment, or else as `/setup` stored them. Undefined if there are none yet. */
export function readCredentials(env: NodeJS.ProcessEnv, dataDir: string): Credentials | undefined {
  const credentials =
    env.APP_ID || env.PRIVATE_KEY || env.PRIVATE_KEY_PATH ? fromEnv(env) : fromFile(storedPath(dataDir));
  if (!credentials) return undefined;
  const secret = env.WEBHOOK_SECRET?.trim() ? env.WEBHOOK_SECRET : credentials.webhookSecret;
  if (secret === 'development')
    throw new UserError('WEBHOOK_SECRET is "development", which everybody knows. Choose a real secret.');
  return { ...credentials, webhookSecret: secret };
}

export async function storeCredentials(dataDir: string, credentials: Credentials): Promise<void> {
  await mkdir(dataDir, { recursive: true, mode: 0o700 });
  await writeFileAtomically(storedPath(dataDir), JSON.stringify({ version: 1, ...credentials }), 0o600);
}

function fromEnv({ APP_ID = '', PRIVATE_KEY, PRIVATE_KEY_PATH }: NodeJS.ProcessEnv): Credentials {
  if (!/^\d+$/.test(APP_ID.trim())) throw new UserError("APP_ID must be set to the App's number.");
  if (PRIVATE_KEY) return { appId: Number(APP_ID), privateKey: checkedKey('PRIVATE_KEY', PRIVATE_KEY) };
  if (!PRIVATE_KEY_PATH) throw new UserError('APP_ID is set, so PRIVATE_KEY or PRIVATE_KEY_PATH must be too.');
  return { appId: Number(APP_ID), privateKey: checkedKey('PRIVATE_KEY_PATH', readText(PRIVATE_KEY_PATH)) };
}

function fromFile(path: string): Credentials | undefined {
  if (!existsSync(path)) return undefined;
  const text = readText(path);
  try {
    return storedSchema.parse(JSON.parse(text));
  } catch {
    // The parser's own message would quote the key.
    throw new UserError(`${path} is damaged. Restore it, or set APP_ID, PRIVATE_KEY and WEBHOOK_SECRET.`);
  }
}

function readText(path: string): string {
  try {
    return decodeText(readFileSync(path)).text;
  } catch (error) {
    throw new UserError(`Cannot read the App's key: ${messageOf(error)}`);
  }
}

/** As in Probot, a key may come in base64, or with `\n` for its line ends. */
function checkedKey(name: string, text: string): string {
  const pem = text.includes('-----BEGIN') ? text : Buffer.from(text, 'base64').toString();
  try {
    return String(createPrivateKey(pem.replaceAll('\\n', '\n').trim()).export({ type: 'pkcs8', format: 'pem' }));
  } catch {
    throw new UserError(`${name} does not hold a private key in PEM form.`);
  }
}
