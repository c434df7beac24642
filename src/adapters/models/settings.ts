import * as z from 'zod';
import { parseEnv } from '../../core/env.ts';
import { UserError } from '../../core/errors.ts';
import {
  azureAddress,
  type BedrockSettings,
  readBedrockSettings,
  readVertexSettings,
  type VertexSettings,
} from './cloud-settings.ts';

/** Each provider, with the variables in which its key is usually found. */
const KEY_VARIABLES = {
  anthropic: ['ANTHROPIC_API_KEY'],
  openai: ['OPENAI_API_KEY'],
  google: ['GOOGLE_GENERATIVE_AI_API_KEY', 'GEMINI_API_KEY', 'GOOGLE_API_KEY'],
  azure: ['AZURE_API_KEY', 'AZURE_OPENAI_API_KEY'],
  bedrock: ['AWS_BEARER_TOKEN_BEDROCK'],
  vertex: ['GOOGLE_VERTEX_API_KEY'],
  // OPENAI_API_KEY is not read here, because that key must not go to somebody else's server.
  'openai-compatible': [],
} as const;

export type Provider = keyof typeof KEY_VARIABLES;

const VERSION_PATHS: Partial<Record<Provider, string>> = {
  anthropic: '/v1',
  openai: '/v1',
  google: '/v1beta',
  azure: '/openai/v1',
};

const REASONING_EFFORTS = ['low', 'medium', 'high'] as const;
export type ReasoningEffort = (typeof REASONING_EFFORTS)[number];

/** Node fires a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

interface CallLimits {
  timeoutMs: number;
  concurrency: number;
  contextTokens: number;
  outputTokens: number;
}

export interface ModelSettings extends CallLimits {
  name: string;
  provider: Provider;
  id: string;
  baseUrl?: string;
  apiKey?: string;
  reasoningEffort?: ReasoningEffort;
  bedrock?: BedrockSettings;
  vertex?: VertexSettings;
}

export interface TokenLimits {
  perReview: number;
  /** For each repository, in the App. */
  perDay: number;
}

const count = (fallback: number) => z.coerce.number().int().positive().default(fallback);

const modelSchema = z.object({
  PROOFMARK_MODEL_BASE_URL: z.url({ protocol: /^https?$/ }).optional(),
  PROOFMARK_MODEL_API_KEY: z.string().optional(),
  PROOFMARK_MODEL_TIMEOUT_SECONDS: z.coerce.number().positive().default(180),
  PROOFMARK_MODEL_CONCURRENCY: count(10),
  PROOFMARK_MODEL_CONTEXT_TOKENS: z.coerce.number().int().min(4000).default(100_000),
  PROOFMARK_MODEL_OUTPUT_TOKENS: count(8192),
  PROOFMARK_MODEL_REASONING_EFFORT: z.string().trim().toLowerCase().pipe(z.enum(REASONING_EFFORTS)).optional(),
});

const limitsSchema = z.object({
  PROOFMARK_TOKENS_PER_REVIEW: count(2_000_000),
  PROOFMARK_TOKENS_PER_DAY: count(20_000_000),
});

export function readTokenLimits(env: NodeJS.ProcessEnv): TokenLimits {
  const vars = parseEnv(limitsSchema, env);
  return { perReview: vars.PROOFMARK_TOKENS_PER_REVIEW, perDay: vars.PROOFMARK_TOKENS_PER_DAY };
}

export function readModelSettings(name: string, env: NodeJS.ProcessEnv): ModelSettings {
  const [, prefix = '', id = ''] = /^([^/]+)\/(.+)$/.exec(name) ?? [];
  const provider = prefix.toLowerCase();
  if (!isProvider(provider)) {
    const forms = Object.keys(KEY_VARIABLES).map((known) => `${known}/ID`);
    throw new UserError(`PROOFMARK_MODEL must be one of ${forms.join(', ')}, cli/TOOL.`);
  }

  const vars = parseEnv(modelSchema, env);
  const usual = KEY_VARIABLES[provider];
  const apiKey = vars.PROOFMARK_MODEL_API_KEY ?? usual.map((variable) => env[variable]).find(Boolean);
  const address = vars.PROOFMARK_MODEL_BASE_URL ?? (provider === 'azure' ? azureAddress(name, env) : undefined);
  const baseUrl = address && withVersion(address, provider);
  const reasoningEffort = vars.PROOFMARK_MODEL_REASONING_EFFORT;
  const settings = { name, provider, id, apiKey, baseUrl, reasoningEffort, ...readCallLimits(env) };

  if (provider === 'bedrock') return { ...settings, bedrock: readBedrockSettings(name, env, !!apiKey) };
  // Vertex takes an API key only for Google's own models.
  if (provider === 'vertex' && (!apiKey || id.startsWith('claude')))
    return { ...settings, vertex: readVertexSettings(name, env) };
  if (usual[0] && !apiKey) throw new UserError(`${name} needs a key: set PROOFMARK_MODEL_API_KEY or ${usual[0]}.`);
  if (!usual[0] && !baseUrl) throw new UserError(`${name} needs PROOFMARK_MODEL_BASE_URL.`);
  return settings;
}

/** The providers' own clients differ on whether the address holds the version, so a bare host gets it. */
function withVersion(address: string, provider: Provider): string {
  const version = VERSION_PATHS[provider];
  return version && new URL(address).pathname === '/' ? new URL(version, address).href : address;
}

export function readCallLimits(env: NodeJS.ProcessEnv): CallLimits {
  const vars = parseEnv(modelSchema, env);
  return {
    timeoutMs: Math.min(Math.ceil(vars.PROOFMARK_MODEL_TIMEOUT_SECONDS * 1000), LONGEST_TIMER_MS),
    concurrency: vars.PROOFMARK_MODEL_CONCURRENCY,
    contextTokens: vars.PROOFMARK_MODEL_CONTEXT_TOKENS,
    outputTokens: vars.PROOFMARK_MODEL_OUTPUT_TOKENS,
  };
}

function isProvider(name: string): name is Provider {
  return Object.hasOwn(KEY_VARIABLES, name);
}
