import * as z from 'zod';
import type { Repository } from './app.ts';
import { AccessGone, statusOf } from './errors.ts';
import { refNameSchema, shaSchema, userSchema } from './shapes.ts';

const pullSchema = z.object({
  number: z.number(),
  state: z.string(),
  draft: z.boolean().default(false),
  title: z.string().default(''),
  body: z.string().nullish(),
  user: userSchema.nullish(),
  head: z.object({ sha: shaSchema, ref: z.string(), repo: z.object({ id: z.number().optional() }).nullish() }),
  base: z.object({ ref: refNameSchema }),
});
export type PullRequest = z.infer<typeof pullSchema>;

export function readPullRequest({ api }: Repository, number: number): Promise<PullRequest> {
  return api.get('/repos/{owner}/{repo}/pulls/{pull_number}', { pull_number: number }, pullSchema);
}

/** The 100 open pull requests that changed last. */
export function recentPullRequests({ api }: Repository): Promise<PullRequest[]> {
  const params = { state: 'open', sort: 'updated', direction: 'desc', per_page: 100 };
  // Anybody can open a pull request, so one that cannot be parsed must not hide the others.
  const listSchema = z
    .array(z.unknown())
    .transform((items) => items.flatMap((item) => pullSchema.safeParse(item).data ?? []));
  return api.get('/repos/{owner}/{repo}/pulls', params, listSchema);
}

const detailsSchema = z.object({
  name: z.string(),
  owner: z.object({ login: z.string() }),
  default_branch: refNameSchema,
  private: z.boolean().default(false),
});
export type RepositoryDetails = z.infer<typeof detailsSchema>;

export async function readRepository({ api }: Repository): Promise<RepositoryDetails> {
  try {
    return await api.get('/repos/{owner}/{repo}', {}, detailsSchema);
  } catch (error) {
    if ([404, 410, 451].includes(statusOf(error) ?? 0)) throw new AccessGone('the repository is gone');
    throw error;
  }
}
