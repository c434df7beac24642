import { availableParallelism } from 'node:os';
import * as z from 'zod';
import { type GitHubHosts, githubHosts } from '../adapters/github/hosts.ts';
import { readTokenLimits } from '../adapters/models/settings.ts';
import { readCheckSettings } from '../checks/registry.ts';
import { dataDir } from '../core/data-dir.ts';
import { parseEnv } from '../core/env.ts';
import type { JobSettings } from '../jobs/context.ts';

export type Role = 'all' | 'web' | 'worker';

/** What the operator sets, besides the App's credentials. */
export interface Settings extends JobSettings {
  host: string;
  /** Undefined unless it was set. */
  port?: number;
  logLevel: string;
  databaseUrl?: string;
  github: GitHubHosts;
  /** Without one, there is no overview. */
  operatorToken?: string;
  concurrency: number;
  shutdownGraceMs: number;
}

const count = (fallback: number, min = 1) => z.coerce.number().int().min(min).default(fallback);

const envSchema = z.object({
  HOST: z.string().default('localhost'),
  PORT: z.coerce.number().int().min(0).max(65535).optional(),
  LOG_LEVEL: z
    .string()
    .toLowerCase()
    .pipe(z.enum(['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent']))
    .default('info'),
  DATABASE_URL: z
    .string()
    .regex(/^(?:postgres(?:ql)?|socket):/, 'expected a postgres:// address')
    .optional(),
  PROOFMARK_PUBLIC_URL: z.url({ protocol: /^https?$/ }).optional(),
  PROOFMARK_CONCURRENCY: count(Math.min(8, 2 * availableParallelism())),
  PROOFMARK_OPERATOR_TOKEN: z.string().min(16, 'expected at least 16 characters').optional(),
  PROOFMARK_SWEEP_SECONDS: count(300, 0),
  PROOFMARK_KEEP_RUNS_DAYS: count(90),
  PROOFMARK_CACHE_GB: z.coerce.number().positive().default(20),
  PROOFMARK_SHUTDOWN_SECONDS: count(20, 0),
  PROOFMARK_COMMENTS_PER_MINUTE: count(80),
  PROOFMARK_COMMENTS_PER_HOUR: count(500),
  PROOFMARK_REPLIES_PER_PERSON: count(20),
  PROOFMARK_REPLIES_PER_WRITER: count(100),
});

export function readSettings(env: NodeJS.ProcessEnv): Settings {
  const vars = parseEnv(envSchema, env);
  return {
    host: vars.HOST,
    port: vars.PORT,
    logLevel: vars.LOG_LEVEL,
    databaseUrl: vars.DATABASE_URL,
    dataDir: dataDir(env),
    publicUrl: vars.PROOFMARK_PUBLIC_URL?.replace(/\/+$/, ''),
    github: githubHosts(env),
    operatorToken: vars.PROOFMARK_OPERATOR_TOKEN,
    sweepMs: vars.PROOFMARK_SWEEP_SECONDS * 1000,
    keepRunsDays: vars.PROOFMARK_KEEP_RUNS_DAYS,
    cacheBytes: vars.PROOFMARK_CACHE_GB * 2 ** 30,
    concurrency: vars.PROOFMARK_CONCURRENCY,
    shutdownGraceMs: vars.PROOFMARK_SHUTDOWN_SECONDS * 1000,
    checks: readCheckSettings(env),
    tokenLimits: readTokenLimits(env),
    answersPerHour: { writer: vars.PROOFMARK_REPLIES_PER_WRITER, other: vars.PROOFMARK_REPLIES_PER_PERSON },
    contentLimits: [
      { count: vars.PROOFMARK_COMMENTS_PER_MINUTE, seconds: 60 },
      { count: vars.PROOFMARK_COMMENTS_PER_HOUR, seconds: 3600 },
    ],
  };
}
