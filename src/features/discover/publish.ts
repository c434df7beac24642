import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { markerKey, withMarker } from '../../adapters/github/comments.ts';
import { trackerOf, WRITE_PAUSE_MS } from '../../adapters/github/connect.ts';
import { explainGitHubError } from '../../adapters/github/explain.ts';
import { githubHosts, githubToken } from '../../adapters/github/hosts.ts';
import { createIssue, isPrivate, listIssues, type Tracker } from '../../adapters/github/issues.ts';
import { messageOf, UserError } from '../../core/errors.ts';
import { digest } from '../../core/hash.ts';
import { redact } from '../../core/redact.ts';
import { shorten } from '../../core/words.ts';
import { code, oneLine, prose } from '../../render/escape.ts';
import { passage } from '../../render/passage.ts';
import { pathHash } from './discovery.ts';
import type { Session } from './session.ts';
import { withLock } from './store/folder.ts';
import type { IssueStore, StoredIssue } from './store/issues.ts';

export interface PublishResult {
  id: string;
  title: string;
  status: 'filed' | 'already-filed' | 'withheld' | 'failed';
  url?: string;
  reason?: string;
}

const WITHHELD = 'a security finding on a public repository; --include-security files it';
const KEY_PREFIX = 'discovery:';
const detailsSchema = z.object({ location: z.string(), suggested_fix: z.string() }).partial().catch({});

/** Never throws, because the issues are stored already and the user must still be told where. */
export async function publishIssues(issues: readonly StoredIssue[], session: Session): Promise<PublishResult[]> {
  if (issues.length === 0) {
    session.say('', 'There is nothing to publish.');
    return [];
  }
  const results = await fileAll(issues, session)
    .catch(explainGitHubError)
    .catch((error: unknown) =>
      issues.map(({ id, title }): PublishResult => ({ id, title, status: 'failed', reason: redact(messageOf(error)) })),
    );
  const lines = results.map(({ id, status, url, reason }) => `${id} ${status.replace('-', ' ')}: ${url ?? reason}`);
  session.say('', lines.map(oneLine).join('\n'));
  return results;
}

/**
 * Files each issue once. GitHub's issues, open or closed, are searched for our marker, so that a lost reply or a
 * colleague's run files nothing twice. The local record covers an issue whose marker was edited away.
 */
async function fileAll(issues: readonly StoredIssue[], session: Session): Promise<PublishResult[]> {
  const { store, options } = session;
  const tracker = trackerOf(session.remote);
  if (!githubToken(process.env)) throw new UserError('Publishing needs GITHUB_TOKEN.');
  const repoUrl = `${githubHosts(process.env).serverUrl}/${tracker.owner}/${tracker.name}`;
  return withLock(store.root, 'publish', async () => {
    const mayDisclose = (await isPrivate(tracker)) || options.includeSecurity;
    const findFiled = await filedLookup(tracker, repoUrl, session);
    const results: PublishResult[] = [];
    const fileOne = async (issue: StoredIssue): Promise<Omit<PublishResult, 'id' | 'title'>> => {
      const earlier = issue.github_url ?? findFiled(keyOf(issue));
      if (earlier) {
        if (issue.source !== 'discovery' && !issue.github_url) await saveLink(store, issue, earlier);
        return { status: 'already-filed', url: earlier };
      }
      if (issue.tags?.includes('security') && !mayDisclose) return { status: 'withheld', reason: WITHHELD };
      const failure = results.find(({ status }) => status === 'failed');
      if (failure) return { status: 'failed', reason: failure.reason };
      if (results.some(({ status }) => status === 'filed')) await sleep(WRITE_PAUSE_MS);
      try {
        const body = withMarker(KEY_PREFIX + keyOf(issue), issueBody(issue));
        const number = await createIssue(tracker, { title: shorten(oneLine(issue.title), 250), body });
        const url = `${repoUrl}/issues/${number}`;
        await saveLink(store, issue, url);
        return { status: 'filed', url };
      } catch (error) {
        return { status: 'failed', reason: messageOf(error) };
      }
    };
    for (const issue of issues) results.push({ id: issue.id, title: issue.title, ...(await fileOne(issue)) });
    return results;
  });
}

/** The key is checked, because an issue that another tool stored has none, and an edited one may have any text. */
function keyOf({ discovery_key: key = '', id, created_at }: StoredIssue): string {
  return /^\w+(?:-\w+)?$/.test(key) ? key : digest([id, created_at]);
}

/** Returns a function that gives the address of the issue filed for a key. */
async function filedLookup(tracker: Tracker, url: string, { store, files }: Session) {
  const filed = new Map<string, string>();
  for (const issue of await store.all()) {
    if (issue.github_url?.toLowerCase().startsWith(`${url.toLowerCase()}/`)) filed.set(keyOf(issue), issue.github_url);
  }
  for (const { body, number } of await listIssues(tracker, { state: 'all' })) {
    const key = markerKey(body);
    if (key?.startsWith(KEY_PREFIX)) filed.set(key.slice(KEY_PREFIX.length), `${url}/issues/${number}`);
  }
  // A key whose file no longer exists is matched by its code alone, because the file may have been renamed.
  const present = new Set((await files.paths()).map(pathHash));
  const moved = new Map<string | undefined, string>();
  for (const [key, address] of filed) {
    const [codeHash, path = ''] = key.split('-');
    if (!present.has(path)) moved.set(codeHash, address);
  }
  return (key: string): string | undefined => filed.get(key) ?? moved.get(key.split('-')[0]);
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
