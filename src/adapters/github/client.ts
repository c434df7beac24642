import { Octokit } from 'octokit';
import * as z from 'zod';
import { networkFetch } from '../network/fetch.ts';
import { asAddressBlock, asRateLimit, statusOf, UnexpectedReply } from './errors.ts';

export interface ClientOptions {
  apiUrl: string;
  /** Asked before each request. With `refresh`, the last token was refused. */
  token(refresh: boolean): Promise<string | undefined> | string | undefined;
  /** May wait, or throw to stop the write. `route` is such as `POST /repos/{owner}/{repo}/check-runs`. */
  beforeWrite?(route: string): Promise<void>;
  /** Sees every reply, a refusal included. */
  onReply?(reply: Response): void;
  /** Route parameters that every request gets. */
  defaults?: Params;
}

type Params = Record<string, unknown>;

const TIMEOUT_MS = 30_000;
const SILENT = { debug() {}, info() {}, warn() {}, error() {} };

/** Octokit's own retries would repeat a write that GitHub stored, and its throttle knows only one process. */
export function octokitOptions(onReply?: ClientOptions['onReply']) {
  const send = async (url: string, init: RequestInit): Promise<Response> => {
    const reply = await networkFetch(url, { ...init, signal: AbortSignal.timeout(TIMEOUT_MS) });
    onReply?.(reply);
    return reply;
  };
  return { userAgent: 'proofmark', retry: { enabled: false }, throttle: { enabled: false }, request: { fetch: send } };
}

/** GitHub's API, with every reply parsed. It never repeats a request whose outcome is unknown. */
export class GitHubClient {
  readonly #options: ClientOptions;
  readonly #octokit: Octokit;

  constructor(options: ClientOptions) {
    this.#options = options;
    this.#octokit = new Octokit({ ...octokitOptions(options.onReply), baseUrl: options.apiUrl, log: SILENT });
  }

  async get<T>(path: string, params: Params, schema: z.ZodType<T>): Promise<T> {
    return parseReply(path, schema, (await this.request(`GET ${path}`, params)).data);
  }

  /** Every page of a list. */
  async list<T>(path: string, params: Params, item: z.ZodType<T>): Promise<T[]> {
    const items: T[] = [];
    for await (const page of this.pages(path, params, z.array(item))) items.push(...page);
    return items;
  }

  /** Undefined if the first page still has that tag, which costs none of the rate limit. */
  async listIfChanged<T>(
    path: string,
    params: Params,
    item: z.ZodType<T>,
    etag: string | undefined,
  ): Promise<{ items: T[]; etag?: string } | undefined> {
    const list: { items: T[]; etag?: string } = { items: [] };
    try {
      for await (const { data, headers } of this.#replies(path, params, etag)) {
        list.items.push(...parseReply(path, z.array(item), data));
        list.etag ??= headers.etag;
      }
      return list;
    } catch (error) {
      if (statusOf(error) === 304) return undefined;
      throw error;
    }
  }

  async *pages<T>(path: string, params: Params, page: z.ZodType<T>): AsyncGenerator<T> {
    for await (const { data } of this.#replies(path, params)) yield parseReply(path, page, data);
  }

  async *#replies(
    path: string,
    params: Params,
    etag?: string,
  ): AsyncGenerator<Awaited<ReturnType<Octokit['request']>>> {
    let reply = await this.request(`GET ${path}`, { per_page: 100, ...params }, etag ? { 'if-none-match': etag } : {});
    for (;;) {
      yield reply;
      const next = /<([^>]+)>;\s*rel="next"/.exec(reply.headers.link ?? '')?.[1];
      if (!next) return;
      // Only the query of the link is taken, so that no reply can send our token to another host.
      const query = Object.fromEntries(new URL(next, this.#options.apiUrl).searchParams);
      reply = await this.request(`GET ${path}`, { per_page: 100, ...params, ...query });
    }
  }

  async write<T>(route: string, params: Params, schema: z.ZodType<T>): Promise<T> {
    await this.#options.beforeWrite?.(route);
    return parseReply(route, schema, (await this.request(route, params)).data);
  }

  async graphql<T>(query: string, variables: Params, schema: z.ZodType<T>): Promise<T> {
    if (query.trimStart().startsWith('mutation')) await this.#options.beforeWrite?.('POST /graphql');
    const data = await this.#authorized((headers) => this.#octokit.graphql(query, { ...variables, headers }));
    return parseReply('GraphQL', schema, data);
  }

  /** A raw request, for when its status or headers matter. */
  request(
    route: string,
    params: Params = {},
    extraHeaders: Record<string, string> = {},
  ): ReturnType<Octokit['request']> {
    const defaults = Object.entries(this.#options.defaults ?? {}).filter(([name]) => route.includes(`{${name}}`));
    return this.#authorized((headers) =>
      this.#octokit.request(route, {
        ...Object.fromEntries(defaults),
        ...params,
        headers: { 'x-github-api-version': '2022-11-28', ...headers, ...extraHeaders },
      }),
    );
  }

  async #authorized<T>(send: (headers: Record<string, string>) => Promise<T>, refresh = false): Promise<T> {
    const token = await this.#options.token(refresh);
    try {
      return await send(token ? { authorization: `Bearer ${token}` } : {});
    } catch (error) {
      if (statusOf(error) === 401 && !refresh) return this.#authorized(send, true);
      throw asRateLimit(error) ?? asAddressBlock(error) ?? error;
    }
  }
}

function parseReply<T>(what: string, schema: z.ZodType<T>, data: unknown): T {
  const parsed = schema.safeParse(data);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  throw new UnexpectedReply(
    `GitHub's reply to ${what} was not as expected at ${issue?.path.join('.')}: ${issue?.message}`,
  );
}
