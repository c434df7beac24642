import type { HttpBindings } from '@hono/node-server';
import type { Context, Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import type { HostedRepo } from './repository.ts';
import type { User } from './state.ts';

export interface Grant {
  installationId: number;
  repositoryIds?: number[];
  /** Set for a person's token. */
  user?: User;
}

type Env = { Bindings: HttpBindings; Variables: { repo: HostedRepo; grant: Grant } };
export type Api = Hono<Env>;
export type Call = Context<Env>;

export function refuse(status: number, message: string, errors?: unknown[]): never {
  throw new HTTPException(status, { res: Response.json({ message, errors }, { status }) });
}

export function found<T>(value: T | undefined): T {
  return value ?? refuse(404, 'Not Found');
}

export function checkBody(body: unknown): string {
  if (typeof body !== 'string' || body.trim() === '') refuse(422, 'Validation Failed', ['Body cannot be blank']);
  if (body.length > 65_536) refuse(422, 'Validation Failed', ['Body is too long (maximum is 65536 characters)']);
  return body;
}

/** One page of `items`, with the link to the next. */
export function paged<T>(c: Call, items: T[]): T[] {
  const size = Math.min(Number(c.req.query('per_page') ?? 30), 100);
  const page = Number(c.req.query('page') ?? 1);
  if (page * size < items.length) {
    const next = new URL(c.req.url);
    next.searchParams.set('page', String(page + 1));
    c.header('link', `<${next}>; rel="next"`);
  }
  return items.slice((page - 1) * size, page * size);
}
