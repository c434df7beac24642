import * as z from 'zod';
import { groupBy } from '../../core/collections.ts';
import type { GitHubApp } from './app.ts';

// The id has 19 digits. Octokit reads it as a bigint, and would drop a bigint from a URL:
// https://github.com/octokit/request.js/issues/797
const deliverySchema = z.object({
  id: z.union([z.bigint(), z.int(), z.string()]).transform(String),
  guid: z.string(),
  status_code: z.number(),
  delivered_at: z.coerce.date(),
});
type Attempt = z.infer<typeof deliverySchema>;

const MAX_LISTED = 5000;
/** We refused these deliveries on purpose, and would refuse them again. */
const FINAL_STATUSES = [400, 413];

/** The last attempt of each delivery since `since` that never got through, oldest first. */
export async function failedDeliveries({ api }: GitHubApp, since: Date): Promise<Attempt[]> {
  const attempts: Attempt[] = [];
  // All are listed, as GitHub's filter for failures misses time-outs.
  for await (const page of api.pages('/app/hook/deliveries', {}, z.array(deliverySchema))) {
    attempts.push(...page.filter(({ delivered_at }) => delivered_at >= since));
    if (attempts.length >= MAX_LISTED || page.some(({ delivered_at }) => delivered_at < since)) break;
  }
  const isSettled = ({ status_code: status }: Attempt): boolean =>
    (status >= 200 && status < 300) || FINAL_STATUSES.includes(status);
  return [...groupBy(attempts, ({ guid }) => guid).values()]
    .flatMap((group) => (group.some(isSettled) ? [] : group.slice(0, 1)))
    .reverse();
}

export async function redeliver({ api }: GitHubApp, id: string): Promise<void> {
  await api.write('POST /app/hook/deliveries/{id}/attempts', { id }, z.unknown());
}
