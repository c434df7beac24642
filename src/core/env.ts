import { existsSync, readFileSync } from 'node:fs';
import { parseEnv as parseEnvFile } from 'node:util';
import type * as z from 'zod';
import { UserError } from './errors.ts';
import { decodeText } from './text.ts';

/** Parses variables. An empty one counts as unset, and an error names the variable but never its value. */
export function parseEnv<T>(schema: z.ZodType<T>, env: NodeJS.ProcessEnv): T {
  const parsed = schema.safeParse(Object.fromEntries(Object.entries(env).filter(([, value]) => value)));
  if (parsed.success) return parsed.data;
  throw new UserError(parsed.error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`).join('; '));
}

/** The environment, with what a `.env` file adds to it. */
export function withEnvFile(path: string, env: NodeJS.ProcessEnv = process.env): NodeJS.ProcessEnv {
  return existsSync(path) ? { ...parseEnvFile(decodeText(readFileSync(path)).text), ...env } : env;
}
