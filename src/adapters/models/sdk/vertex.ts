import { createVertex } from '@ai-sdk/google-vertex';
import { createVertexAnthropic } from '@ai-sdk/google-vertex/anthropic';
import { JWT, OAuth2Client, UserRefreshClient } from 'google-auth-library';
import { messageOf } from '../../../core/errors.ts';
import { redact } from '../../../core/redact.ts';
import { shorten } from '../../../core/words.ts';
import { networkFetch } from '../../network/fetch.ts';
import type { GoogleCredentials } from '../cloud-settings.ts';
import { ModelError } from '../model.ts';
import type { ModelSettings } from '../settings.ts';
import type { Fetch, ProviderModel } from './types.ts';

const SCOPE = 'https://www.googleapis.com/auth/cloud-platform';
const TOKEN_TIMEOUT_MS = 30_000;

/** Gemini or Claude on Vertex. The SDK always gets a key or a client, so that it never looks for credentials itself. */
export function vertexModel({ id, apiKey, baseUrl: baseURL, vertex }: ModelSettings): (fetch: Fetch) => ProviderModel {
  if (!vertex) return (fetch) => createVertex({ apiKey, baseURL, fetch })(id);
  const { project, location, credentials } = vertex;
  const generateAuthToken = tokenSource(credentials);
  if (id.startsWith('claude'))
    return (fetch) => createVertexAnthropic({ project, location, baseURL, fetch, generateAuthToken })(id);

  return (fetch) => {
    // This provider takes a token only from a client. Each one serves a single call.
    const authClient = new OAuth2Client();
    authClient.refreshHandler = async () => ({ access_token: await generateAuthToken(), expiry_date: 0 });
    return createVertex({ apiKey: '', project, location, baseURL, fetch, googleAuthOptions: { authClient } })(id);
  };
}

/** Google's library keeps each token until it is about to expire. */
function tokenSource(credentials: GoogleCredentials): () => Promise<string> {
  const fetchImplementation: Fetch = (url, init) =>
    networkFetch(credentials.token_uri ?? url, {
      method: init?.method,
      headers: Object.fromEntries(new Headers(init?.headers)),
      body: String(init?.body),
      redirect: 'manual',
      signal: AbortSignal.timeout(TOKEN_TIMEOUT_MS),
    });
  const transporterOptions = { fetchImplementation };
  const client =
    credentials.type === 'service_account'
      ? new JWT({ email: credentials.client_email, key: credentials.private_key, scopes: SCOPE, transporterOptions })
      : new UserRefreshClient({
          clientId: credentials.client_id,
          clientSecret: credentials.client_secret,
          refreshToken: credentials.refresh_token,
          transporterOptions,
        });
  return async () => {
    try {
      return (await client.getAccessToken()).token ?? '';
    } catch (error) {
      throw new ModelError(`Google gave no access token: ${shorten(redact(messageOf(error)), 200)}`);
    }
  };
}
