import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { markerKey, withMarker } from '../../adapters/github/comments.ts';
import { createIssue, isPrivate, listIssues, type Tracker } from '../../adapters/github/issues.ts';
import { messageOf } from '../../core/errors.ts';
import { digest } from '../../core/hash.ts';
import { shorten } from '../../core/words.ts';
import { code, oneLine, prose } from '../../render/escape.ts';
import { passage } from '../../render/passage.ts';
import { pathHash } from './discovery.ts';
import { withLock } from './store/folder.ts';
import type { IssueStore, StoredIssue } from './store/issues.ts';

export interface PublishResult {
  id: string;
  title: string;
  status: 'filed' | 'already-filed' | 'withheld' | 'failed';
  url?: string;
  reason?: string;
}

export interface PublishOptions {
  tracker: Tracker;
  /** The address of the repository's page. */
  url: string;
  store: IssueStore;
  /** Every path of the project now, by which a renamed file's findings are known again. */
  paths: readonly string[];
  includeSecurity: boolean;
}

/** GitHub asks for a second between requests that create content. */
const PAUSE_MS = 1000;
const KEY_PREFIX = 'discovery:';
const detailsSchema = z.object({ location: z.string(), suggested_fix: z.string() }).partial().catch({});

/**
 * Files issues on GitHub, each once. What counts is the marker in the issues that GitHub has, open or closed,
 * so a lost reply or a colleague's run files nothing twice. The local record covers an issue that was rewritten.
 */
export function publish(issues: readonly StoredIssue[], options: PublishOptions): Promise<PublishResult[]> {
  const { tracker, store } = options;
  return withLock(store.root, 'publish', async () => {
    const mayDisclose = (await isPrivate(tracker)) || options.includeSecurity;
    const findFiled = await filedLookup(options);
    const results: PublishResult[] = [];
    let failure: string | undefined;
    for (const issue of issues) {
      const note = (fields: Omit<PublishResult, 'id' | 'title'>): number =>
        results.push({ id: issue.id, title: issue.title, ...fields });
      const earlier = issue.github_url ?? findFiled(keyOf(issue));
      if (earlier) {
        if (issue.source !== 'discovery' && !issue.github_url) await saveLink(store, issue, earlier);
        note({ status: 'already-filed', url: earlier });
      } else if (issue.tags?.includes('security') && !mayDisclose) {
        note({ status: 'withheld', reason: 'a security finding on a public repository; --include-security files it' });
      } else if (failure) {
        note({ status: 'failed', reason: failure });
      } else {
        if (results.some(({ status }) => status === 'filed')) await sleep(PAUSE_MS);
        try {
          note({ status: 'filed', url: await file(issue, options) });
        } catch (error) {
          failure = messageOf(error);
          note({ status: 'failed', reason: failure });
        }
      }
    }
    return results;
  });
}

/** An issue that another tool stored has no key, and one that was edited may have any. */
function keyOf({ discovery_key: key = '', id, created_at }: StoredIssue): string {
  return /^\w+(?:-\w+)?$/.test(key) ? key : digest([id, created_at]);
}

async function filedLookup({
  tracker,
  url,
  store,
  paths,
}: PublishOptions): Promise<(key: string) => string | undefined> {
  const filed = new Map<string, string>();
  for (const issue of await store.all()) {
    if (issue.github_url?.toLowerCase().startsWith(`${url.toLowerCase()}/`)) filed.set(keyOf(issue), issue.github_url);
  }
  for (const { body, number } of await listIssues(tracker, { state: 'all' })) {
    const key = markerKey(body);
    if (key?.startsWith(KEY_PREFIX)) filed.set(key.slice(KEY_PREFIX.length), `${url}/issues/${number}`);
  }
  const present = new Set(paths.map(pathHash));
  const orphans = new Map(
    [...filed].flatMap(([key, address]) => {
      const [codeHash = '', path = ''] = key.split('-');
      return present.has(path) ? [] : [[codeHash, address]];
    }),
  );
  return (key) => filed.get(key) ?? orphans.get(key.split('-')[0] ?? '');
}

async function file(issue: StoredIssue, { tracker, url, store }: PublishOptions): Promise<string> {
  const content = {
    title: shorten(oneLine(issue.title), 250),
    body: withMarker(KEY_PREFIX + keyOf(issue), issueBody(issue)),
  };
  const number = await createIssue(tracker, content);
  await saveLink(store, issue, `${url}/issues/${number}`);
  return `${url}/issues/${number}`;
}

function saveLink(store: IssueStore, issue: StoredIssue, github_url: string): Promise<unknown> {
  const link = {
    github_url,
    github_number: Number(github_url.split('/').at(-1)),
    updated_at: new Date().toISOString(),
  };
  return store.put((issues) => ({ ...(issues.find(({ id }) => id === issue.id) ?? issue), ...link }));
}

function issueBody(issue: StoredIssue): string {
  const { location, suggested_fix } = detailsSchema.parse(issue.extended_context);
  const sections = {
    Expected: issue.expected_behavior && passage(issue.expected_behavior, 3000),
    Actual: issue.actual_behavior && passage(issue.actual_behavior, 3000),
    Steps: issue.steps
      ?.slice(0, 30)
      .map((step, index) => `${index + 1}. ${prose(shorten(step, 300))}`)
      .join('\n'),
    'What to do': suggested_fix && passage(suggested_fix, 3000),
    [location ? 'Where' : 'Likely files']: (location ? [location] : issue.affected_components)
      ?.slice(0, 20)
      .map(code)
      .join(', '),
  };
  return [
    passage(issue.context ?? '', 30_000),
    ...Object.entries(sections).flatMap(([heading, content]) => (content ? `### ${heading}\n${content}` : [])),
    prose(`Priority ${issue.priority} (1 is the most urgent). Filed with Proofmark.`),
  ].join('\n\n');
}
