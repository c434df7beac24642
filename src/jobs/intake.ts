// From a webhook to the work that it points at. Nothing here waits for anything.
import * as z from 'zod';
import type { RepositoryRef } from '../adapters/db/accounts.ts';
import type { Delivery } from '../adapters/db/deliveries.ts';
import type { JobSpec } from '../adapters/db/queue.ts';
import { CHECK_NAME } from '../adapters/github/check-runs.ts';
import { commentSchema, refNameSchema, repositorySchema, shaSchema, userSchema } from '../adapters/github/shapes.ts';
import { commandsInComment } from './commands/from-comment.ts';
import {
  admitCommandsJob,
  checkRequestJob,
  forgetJob,
  issueJob,
  mergeGroupJob,
  pullRequestJob,
  type SubjectPayload,
  triageJob,
} from './specs.ts';

type Work = Partial<Pick<Delivery, 'commands' | 'jobs'>>;
type Route = (payload: unknown, deliveryId: string) => Work;

const installation = z.object({ id: z.int() });
const envelope = z.object({ action: z.string().optional(), installation: installation.nullish() });
const inRepository = z.object({ installation, repository: repositorySchema });
const numbered = z.object({ number: z.int32().positive() });

/** A route for an event in a repository. `fields` are the only other parts of the payload that it reads. */
function route<S extends z.ZodType>(
  fields: S,
  plan: (event: z.output<S>, repository: RepositoryRef, deliveryId: string) => Work,
): Route {
  return (payload, deliveryId) => {
    const { installation, repository } = inRepository.parse(payload);
    const ref = {
      installationId: installation.id,
      id: repository.id,
      owner: repository.owner.login,
      name: repository.name,
    };
    return plan(fields.parse(payload), ref, deliveryId);
  };
}

const pullRequestFields = z.object({
  pull_request: numbered.extend({ head: z.object({ sha: shaSchema }).optional() }),
});
const pullRequest = route(pullRequestFields, ({ pull_request: { number, head } }, repository) => ({
  jobs: [pullRequestJob({ repository, number, expected: head && { headSha: head.sha, looks: 0 } })],
}));

const retargetFields = z.object({ changes: z.object({ base: z.unknown().optional() }).nullish() });
const retargeted: Route = (payload, deliveryId) =>
  retargetFields.parse(payload).changes?.base ? pullRequest(payload, deliveryId) : {};

const issueComment = route(
  z.object({ issue: numbered.extend({ pull_request: z.unknown().optional() }), comment: commentSchema }),
  ({ issue: { number, pull_request }, comment }, repository) => {
    const commands = commandsInComment(repository, number, 'issue-comment', comment);
    return commands.length > 0
      ? { commands, jobs: [admitCommandsJob({ repository, number, isPull: !!pull_request })] }
      : {};
  },
);

const issue = (...jobs: ((payload: SubjectPayload) => JobSpec)[]): Route =>
  route(z.object({ issue: numbered }), ({ issue: { number } }, repository) => ({
    jobs: jobs.map((job) => job({ repository, number })),
  }));

const reviewComment = route(
  z.object({ pull_request: numbered, comment: commentSchema }),
  ({ pull_request: { number }, comment }, repository) => {
    const commands = commandsInComment(repository, number, 'review-comment', comment);
    return commands.length > 0 ? { commands, jobs: [admitCommandsJob({ repository, number, isPull: true })] } : {};
  },
);

const check = z.object({
  name: z.string().default(CHECK_NAME),
  head_sha: shaSchema,
  external_id: z.string().nullish(),
  pull_requests: z.array(numbered).default([]),
});
const checkRequest = route(
  z.object({
    check_run: check.optional(),
    check_suite: check.optional(),
    requested_action: z.object({ identifier: z.string() }).nullish(),
    sender: userSchema,
  }),
  ({ check_run, check_suite, requested_action, sender }, repository, requestId) => {
    const target = check_run ?? check_suite;
    if (target?.name !== CHECK_NAME) return {};
    const request = {
      repository,
      requestId,
      sender,
      headSha: target.head_sha,
      runId: target.external_id || undefined,
      numbers: target.pull_requests.map(({ number }) => number),
      action: requested_action?.identifier ?? 'rerun',
      requestedAt: new Date().toISOString(),
    };
    return { jobs: [checkRequestJob(request)] };
  },
);

const mergeGroup = route(
  z.object({ merge_group: z.object({ head_sha: shaSchema, head_ref: refNameSchema, base_sha: shaSchema }) }),
  ({ merge_group: group }, repository) => ({
    jobs: [mergeGroupJob({ repository, headSha: group.head_sha, headRef: group.head_ref, baseSha: group.base_sha })],
  }),
);

const uninstalled: Route = (payload) => ({
  jobs: [forgetJob({ installationId: z.object({ installation }).parse(payload).installation.id })],
});

const removalFields = z.object({ installation, repositories_removed: z.array(z.object({ id: z.int() })) });
const repositoriesRemoved: Route = (payload) => {
  const event = removalFields.parse(payload);
  return {
    jobs: [
      forgetJob({
        installationId: event.installation.id,
        repositoryIds: event.repositories_removed.map(({ id }) => id),
      }),
    ],
  };
};

const ROUTES: Record<string, Route> = {
  'pull_request.opened': pullRequest,
  'pull_request.synchronize': pullRequest,
  'pull_request.reopened': pullRequest,
  'pull_request.ready_for_review': pullRequest,
  'pull_request.closed': pullRequest,
  'pull_request.edited': retargeted,
  'issues.opened': issue(triageJob),
  'issues.edited': issue(triageJob),
  'issues.reopened': issue(triageJob, issueJob),
  'issues.closed': issue(issueJob),
  'issues.assigned': issue(issueJob),
  'issues.unassigned': issue(issueJob),
  'issues.deleted': issue(triageJob, issueJob),
  'issues.transferred': issue(triageJob, issueJob),
  'issue_comment.created': issueComment,
  'pull_request_review_comment.created': reviewComment,
  'check_run.rerequested': checkRequest,
  'check_run.requested_action': checkRequest,
  'check_suite.rerequested': checkRequest,
  'merge_group.checks_requested': mergeGroup,
  'installation.deleted': uninstalled,
  'installation_repositories.removed': repositoriesRemoved,
};

/** Throws a `ZodError` if the payload lacks what its event needs. Other events bring no work. */
export function planDelivery(id: string, name: string, payload: unknown): Delivery {
  const { action, installation } = envelope.parse(payload);
  const event = action ? `${name}.${action}` : name;
  const { commands = [], jobs = [] } = (Object.hasOwn(ROUTES, event) && ROUTES[event]?.(payload, id)) || {};
  // The delivery's id goes along for the logs.
  const traced = jobs.map((job) => ({ ...job, payload: { ...job.payload, delivery: id } }));
  return { id, event, installationId: installation?.id, commands, jobs: traced };
}
