import { readFileSync } from 'node:fs';
import * as z from 'zod';
import { messageOf, UserError } from '../../core/errors.ts';
import { parseJson } from '../../core/json.ts';
import { decodeText } from '../../core/text.ts';

const tokenUri = z.url({ protocol: /^https?$/ }).optional();

/** The other types of credential make Google's library run a program or ask a metadata server. */
const googleCredentialsSchema = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('service_account'),
    client_email: z.string(),
    private_key: z.string(),
    project_id: z.string().optional(),
    token_uri: tokenUri,
  }),
  z.object({
    type: z.literal('authorized_user'),
    client_id: z.string(),
    client_secret: z.string(),
    refresh_token: z.string(),
    token_uri: tokenUri,
  }),
]);

export type GoogleCredentials = z.output<typeof googleCredentialsSchema>;

export interface BedrockSettings {
  region: string;
  accessKeyId?: string;
  secretAccessKey?: string;
  sessionToken?: string;
}

export interface VertexSettings {
  project: string;
  location: string;
  credentials: GoogleCredentials;
}

/** Credentials come from the named variables alone, and never from a profile or the instance's metadata. */
export function readBedrockSettings(name: string, env: NodeJS.ProcessEnv, hasKey: boolean): BedrockSettings {
  const region = hostLabel('AWS_REGION', env.AWS_REGION || env.AWS_DEFAULT_REGION, name);
  if (hasKey) return { region };
  const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey } = env;
  if (!accessKeyId || !secretAccessKey)
    throw new UserError(
      `${name} needs a key: set PROOFMARK_MODEL_API_KEY, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.`,
    );
  return { region, accessKeyId, secretAccessKey, sessionToken: env.AWS_SESSION_TOKEN || undefined };
}

/** For Vertex without an API key. */
export function readVertexSettings(name: string, env: NodeJS.ProcessEnv): VertexSettings {
  const path = env.GOOGLE_APPLICATION_CREDENTIALS;
  if (!path)
    throw new UserError(
      `${name} needs a key: set GOOGLE_APPLICATION_CREDENTIALS, or for Gemini PROOFMARK_MODEL_API_KEY.`,
    );
  const credentials = readGoogleCredentials(path);
  const project = env.GOOGLE_VERTEX_PROJECT || (credentials.type === 'service_account' && credentials.project_id);
  if (!project) throw new UserError(`${name} needs GOOGLE_VERTEX_PROJECT.`);
  return {
    project,
    credentials,
    location: hostLabel('GOOGLE_VERTEX_LOCATION', env.GOOGLE_VERTEX_LOCATION || 'global', name),
  };
}

export function azureAddress(name: string, env: NodeJS.ProcessEnv): string {
  if (!env.AZURE_RESOURCE_NAME) throw new UserError(`${name} needs PROOFMARK_MODEL_BASE_URL or AZURE_RESOURCE_NAME.`);
  return `https://${hostLabel('AZURE_RESOURCE_NAME', env.AZURE_RESOURCE_NAME, name)}.openai.azure.com`;
}

function readGoogleCredentials(path: string): GoogleCredentials {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new UserError(`GOOGLE_APPLICATION_CREDENTIALS cannot be read: ${messageOf(error)}`);
  }
  const credentials = parseJson(decodeText(bytes).text, googleCredentialsSchema);
  if (credentials) return credentials;
  throw new UserError(
    'GOOGLE_APPLICATION_CREDENTIALS must name a JSON file of type service_account or authorized_user.',
  );
}

/** The value becomes a part of the host's name. */
function hostLabel(variable: string, value: string | undefined, name: string): string {
  const label = value?.trim().toLowerCase();
  if (!label) throw new UserError(`${name} needs ${variable}.`);
  if (!/^[a-z\d-]+$/.test(label)) throw new UserError(`${variable} may hold only letters, digits and hyphens.`);
  return label;
}
