import * as z from 'zod';
import { messageOf, rootCause, UserError } from '../../core/errors.ts';
import { redact } from '../../core/redact.ts';
import { checkedUrl } from '../../core/urls.ts';
import { shorten } from '../../core/words.ts';
import { networkFetch } from '../network/fetch.ts';

export interface Source {
  title: string;
  url: string;
  highlights: string[];
}

export type Search = (query: string) => Promise<Source[]>;

const RESULTS = 5;
const TIMEOUT_MS = 30_000;
const CAUSES: Record<number, string> = {
  401: 'EXA_API_KEY is not valid',
  402: 'no credit is left',
  429: 'too many requests',
};

const resultSchema = z.object({
  url: z.url({ protocol: /^https?$/ }),
  title: z.string().nullish(),
  highlights: z.array(z.string()).catch([]),
});
const replySchema = z.object({ results: z.array(z.unknown()) });

/** Exa's web search. Its address and key come from the environment alone. */
export function exaSearch(env: NodeJS.ProcessEnv): Search {
  const key = env.EXA_API_KEY?.trim();
  if (!key) throw new UserError('EXA_API_KEY is not set');
  const url = `${checkedUrl('EXA_BASE_URL', env.EXA_BASE_URL || 'https://api.exa.ai')}/search`;

  return async (query) => {
    const response = await networkFetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json', 'x-api-key': key },
      body: JSON.stringify({ query, type: 'auto', numResults: RESULTS, contents: { highlights: true } }),
      // Redirects are refused, because they would send the key to another host.
      redirect: 'error',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    }).catch((error: unknown) => {
      throw new Error(`Exa did not answer: ${redact(messageOf(rootCause(error)), [key])}`);
    });
    const reply = replySchema.safeParse(await response.json().catch(() => undefined)).data;
    const cause = CAUSES[response.status];
    if (!response.ok) throw new Error(`Exa answered with status ${response.status}${cause ? ` (${cause})` : ''}`);
    if (!reply) throw new Error("Exa's reply holds no list of results");
    return reply.results
      .flatMap((result) => resultSchema.safeParse(result).data ?? [])
      .slice(0, RESULTS)
      .map(({ url, title, highlights }) => ({
        title: shorten(title || url, 200),
        url: new URL(url).href,
        highlights: highlights.slice(0, 3).map((text) => shorten(text, 500)),
      }));
  };
}
