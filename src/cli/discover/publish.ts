import { githubHosts, githubToken } from '../../adapters/github/hosts.ts';
import { messageOf, UserError } from '../../core/errors.ts';
import { redact } from '../../core/redact.ts';
import { type PublishResult, publish } from '../../features/discover/publish.ts';
import type { StoredIssue } from '../../features/discover/store/issues.ts';
import { oneLine } from '../../render/escape.ts';
import { explainingGitHub } from '../issues/explain.ts';
import { trackerOf } from '../issues/github.ts';
import type { Session } from './session.ts';

/** Never throws: the issues are stored already, and the user must still be told where. */
export async function publishFrom(issues: readonly StoredIssue[], session: Session): Promise<PublishResult[]> {
  const results =
    issues.length === 0
      ? []
      : await explainingGitHub(() => fileAll(issues, session)).catch((error: unknown) =>
          issues.map(
            ({ id, title }): PublishResult => ({ id, title, status: 'failed', reason: redact(messageOf(error)) }),
          ),
        );
  const lines = results.map(({ id, status, url, reason }) =>
    oneLine(`${id} ${status.replace('-', ' ')}: ${url ?? reason}`),
  );
  session.say(['', ...(lines.length > 0 ? lines : ['There is nothing to publish.'])]);
  return results;
}

async function fileAll(
  issues: readonly StoredIssue[],
  { place, store, files, flags }: Session,
): Promise<PublishResult[]> {
  const tracker = trackerOf(place);
  if (!githubToken(process.env)) throw new UserError('Publishing needs GITHUB_TOKEN.');
  const url = `${githubHosts(process.env).serverUrl}/${tracker.owner}/${tracker.name}`;
  return publish(issues, { tracker, url, store, paths: await files.paths(), includeSecurity: !!flags.includeSecurity });
}
