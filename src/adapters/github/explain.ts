import { messageOf, RetryLater, UserError } from '../../core/errors.ts';
import { AccessBlocked, isUnavailable, statusOf } from './errors.ts';
import { githubToken } from './hosts.ts';

const ADVICE: Record<number, string> = {
  401: 'Set GITHUB_TOKEN to a valid token, such as the one that `gh auth token` prints.',
  403: 'GITHUB_TOKEN lacks a permission: Issues to read or write, and Pull requests to read.',
  404: 'The repository does not exist, or it is private and GITHUB_TOKEN cannot see it.',
};

/** For `catch`: turns a failure at GitHub into a message that tells the user what to do. */
export function explainGitHubError(error: unknown): never {
  if (error instanceof AccessBlocked) throw new UserError(error.message);
  if (error instanceof RetryLater) {
    const advice = githubToken(process.env) ? '' : ' With GITHUB_TOKEN set, the limit is far higher.';
    throw new UserError(`${error.message}. Try again after ${error.at.toISOString()}.${advice}`);
  }
  const status = statusOf(error) ?? 0;
  if (!status && !isUnavailable(error)) throw error;
  const { request } = error as { request?: { method?: string; url?: string } };
  const call = request?.url ? ` (${request.method} ${request.url.replace(/\?.*/, '')})` : '';
  throw new UserError(`GitHub failed${call}: ${messageOf(error)}. ${ADVICE[status] ?? ''}`.trim());
}
