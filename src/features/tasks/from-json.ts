// Tasks from another tool's JSON, under the names that trackers commonly use.
import * as z from 'zod';
import { messageOf, UserError } from '../../core/errors.ts';
import { digest } from '../../core/hash.ts';
import { assignedTo } from './source.ts';
import type { Task, TaskSourceName } from './task.ts';

const LIST_KEYS = ['tasks', 'issues', 'items', 'results', 'result', 'nodes', 'data'];
const FINISHED = /^(?:closed|done|completed?|resolved|cancell?ed|merged|deleted)$/i;

const text = z.union([z.string(), z.number().transform(String)]);
const NAME_KEYS = ['login', 'username', 'name', 'displayName', 'title'];
const nameInObject = z
  .object(Object.fromEntries(NAME_KEYS.map((key) => [key, text.nullish()])))
  .transform((object) => NAME_KEYS.map((key) => object[key]).find((name) => name != null) ?? 'unnamed');
const named = z.union([text, nameInObject]);
const nameList = z.union([
  z.array(named),
  z.object({ nodes: z.array(named) }).transform(({ nodes }) => nodes),
  named.transform((list) => list.split(',').map((name) => name.trim())),
]);

type Fields = Record<string, unknown>;

/** `what` names the tool, for errors. */
export function tasksFromJson(json: string, source: TaskSourceName, what: string): Task[] {
  const tasks = new Map<string, Task>();
  for (const [index, item] of listIn(parse(json, what), what).entries()) {
    const task = taskOf(fieldsOf(item), source, `Task ${index + 1} from ${what}`);
    if (!task) continue;
    const duplicate = tasks.get(task.id);
    if (duplicate && duplicate.title !== task.title)
      throw new UserError(`Two tasks from ${what} have the id "${task.id}".`);
    tasks.set(task.id, task);
  }
  return [...tasks.values()];
}

function parse(json: string, what: string): unknown {
  if (!json.trim()) throw new UserError(`Expected JSON from ${what}, and got nothing. For no tasks, print [].`);
  try {
    return JSON.parse(json);
  } catch (error) {
    // One value on each line, as `jq -c` prints them.
    const lines = json.split('\n').filter((line) => line.trim());
    try {
      return lines.flatMap((line): unknown => JSON.parse(line));
    } catch {
      throw new UserError(`Expected JSON from ${what}: ${messageOf(error)}`);
    }
  }
}

function listIn(data: unknown, what: string, depth = 0): unknown[] {
  if (Array.isArray(data)) return data;
  const fields = typeof data === 'object' ? fieldsOf(data) : {};
  if ('title' in fields && !LIST_KEYS.some((key) => Array.isArray(fields[key]))) return [data];
  const inner = LIST_KEYS.map((key) => fields[key]).find((value) => value && typeof value === 'object');
  if (inner && depth < 4) return listIn(inner, what, depth + 1);
  throw new UserError(
    `Expected a list of tasks from ${what}, or an object with one under "tasks", "issues" or "items".`,
  );
}

/** Normalises the keys, so that `createdAt` and `created_at` are the same. Jira nests them in `fields`. */
function fieldsOf(item: unknown): Fields {
  if (typeof item === 'string') return { title: item };
  if (!item || typeof item !== 'object') return {};
  const nested = 'fields' in item && typeof item.fields === 'object' ? item.fields : undefined;
  return Object.fromEntries(
    Object.entries({ ...item, ...nested }).map(([key, value]) => [key.toLowerCase().replaceAll('_', '').trim(), value]),
  );
}

/** Undefined for a finished one. */
function taskOf(fields: Fields, source: TaskSourceName, which: string): Task | undefined {
  const first = <T>(schema: z.ZodType<T>, ...keys: string[]): T | undefined =>
    keys
      .map((key) => (fields[key] == null ? undefined : schema.safeParse(fields[key]).data))
      .find((value) => value !== undefined && value !== '');
  const title = first(text, 'title', 'summary', 'name', 'subject')?.trim();
  if (!title) throw new UserError(`${which} has no "title".`);
  if (FINISHED.test(first(named, 'state', 'status')?.trim() ?? '')) return undefined;

  const id = first(text, 'number', 'iid', 'identifier', 'key', 'id')?.trim() || `${source}-${digest([title], 8)}`;
  const priority = first(named, 'priority');
  const labels = [...(first(nameList, 'labels', 'tags') ?? []), priority ? `priority: ${priority}` : ''];
  return {
    id,
    key: `${source}:${id}`,
    title,
    body: first(text, 'body', 'description') ?? '',
    labels: labels.filter(Boolean),
    source,
    url: first(text, 'htmlurl', 'weburl', 'url') ?? null,
    createdAt: first(z.coerce.date(), 'createdat', 'created'),
    taken: assignedTo(first(nameList, 'assignees', 'assignee')?.filter(Boolean) ?? []),
  };
}
