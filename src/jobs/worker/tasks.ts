import type { Task, TaskList } from 'graphile-worker';
import * as z from 'zod';
import { pausedUntil, pauseInstallation } from '../../adapters/db/accounts.ts';
import { enqueue } from '../../adapters/db/queue.ts';
import { AccessGone, RateLimited } from '../../adapters/github/errors.ts';
import { messageOf, RetryLater, rootCause } from '../../core/errors.ts';
import { redact } from '../../core/redact.ts';
import { runCheckRequestJob } from '../check-request.ts';
import { runAdmitCommandsJob } from '../commands/admit.ts';
import { runApplyCommandsJob, runSlowCommandJob } from '../commands/apply.ts';
import { runReplyJob } from '../commands/reply.ts';
import type { JobContext, Services } from '../context.ts';
import { runForgetJob } from '../forget.ts';
import { runIssueJob } from '../issue.ts';
import { runMergeGroupJob } from '../merge-group.ts';
import { runPullRequestJob } from '../pull-request/job.ts';
import {
  checkRequestPayload,
  commandsPayload,
  forgetPayload,
  mergeGroupPayload,
  replyPayload,
  repositoryRefSchema,
  subjectPayload,
  sweepPayload,
  trainPayload,
  triagePayload,
} from '../specs.ts';
import { runSweepJob } from '../sweep/installation.ts';
import { runTriageJob } from '../triage/job.ts';
import { runTrainJob } from '../triage/train.ts';

export type JobOutcome = 'done' | 'deferred' | 'dropped' | 'failed';

export interface TaskHooks {
  assertOwned(): void;
  onJobEnd(task: string, outcome: JobOutcome, seconds: number): void;
}

/** The queue waits e, e² and e³ seconds between them: about half a minute in all. */
const ATTEMPTS_BEFORE_GIVING_UP = 4;

const envelopeSchema = z.looseObject({
  delivery: z.string().optional(),
  installationId: z.number().optional(),
  number: z.number().optional(),
  repository: repositoryRefSchema.optional(),
});

/** Each group of tasks has worker slots of its own, so that no number of commands can take a review's. */
export const TASK_GROUPS = ['main', 'commands', 'slow-commands'] as const;
export type TaskGroup = (typeof TASK_GROUPS)[number];

export function slotsFor(group: TaskGroup, concurrency: number): number {
  return group === 'main' ? concurrency : Math.max(2, Math.ceil(concurrency / 2));
}

export function createTasks(group: TaskGroup, services: Services, hooks: TaskHooks): TaskList {
  const task = <T>(schema: z.ZodType<T>, run: (context: JobContext, payload: T) => Promise<void>): Task =>
    wrapJob(services, hooks, (context, payload) => run(context, schema.parse(payload)));
  if (group === 'slow-commands') return { 'slow-command': task(commandsPayload, runSlowCommandJob) };
  if (group === 'commands') {
    return {
      'admit-commands': task(commandsPayload, runAdmitCommandsJob),
      'apply-commands': task(commandsPayload, runApplyCommandsJob),
      issue: task(subjectPayload, runIssueJob),
      reply: task(replyPayload, runReplyJob),
    };
  }
  return {
    'pull-request': task(subjectPayload, runPullRequestJob),
    triage: task(triagePayload, runTriageJob),
    train: task(trainPayload, runTrainJob),
    'merge-group': task(mergeGroupPayload, runMergeGroupJob),
    'check-request': task(checkRequestPayload, runCheckRequestJob),
    sweep: task(sweepPayload, runSweepJob),
    forget: task(forgetPayload, runForgetJob),
  };
}

/** Gives a job its logger, defers it during a rate limit, and records how it ended. */
function wrapJob(
  services: Services,
  hooks: TaskHooks,
  run: (context: JobContext, payload: unknown) => Promise<void>,
): Task {
  const { db } = services;
  return async (raw, { job, getQueueName }) => {
    const payload = envelopeSchema.parse(raw);
    const { delivery, repository, number } = payload;
    const installationId = repository?.installationId ?? payload.installationId ?? 0;
    const task = job.task_identifier;
    const log = services.log.child({
      task,
      delivery,
      repository: repository && `${repository.owner}/${repository.name}`,
      number,
    });
    const isLastAttempt = job.attempts >= ATTEMPTS_BEFORE_GIVING_UP;

    const attempt = async (): Promise<JobOutcome> => {
      try {
        // The `forget` job makes no request to GitHub, so a rate limit does not delay it.
        const until = task !== 'forget' && (await pausedUntil(db, installationId));
        if (until) throw new RetryLater('the installation is waiting out a rate limit', until);
        await run({ ...services, log, isLastAttempt, assertOwned: hooks.assertOwned }, payload);
        return 'done';
      } catch (error) {
        if (error instanceof AccessGone) {
          log.warn({ err: error }, 'dropping the job');
          return 'dropped';
        }
        if (!(error instanceof RetryLater)) throw error;
        if (error instanceof RateLimited) await pauseInstallation(db, installationId, error.at);
        const queue = (await getQueueName()) ?? task;
        // A stored key begins with the installation, which `enqueue` puts there again.
        const ownKey = job.key?.replace(/^\d+\//, '');
        // Under its own key it would replace, and so delay, the job of a push that came in meanwhile.
        const key = task === 'pull-request' && ownKey === queue ? `${queue}/deferred` : ownKey;
        await enqueue(db, [{ task, payload, installationId, queue, key, runAt: error.at }]);
        log.info({ until: error.at }, error.message);
        return 'deferred';
      }
    };

    const startedAt = performance.now();
    let outcome: JobOutcome = 'failed';
    try {
      outcome = await attempt();
    } catch (error) {
      log.warn({ err: error, attempt: job.attempts }, 'the job failed, and will be tried again');
      // The queue stores this message.
      throw new Error(redact(messageOf(rootCause(error))).replaceAll('\0', ''));
    } finally {
      const ms = Math.round(performance.now() - startedAt);
      log.info({ outcome, ms }, 'job ended');
      hooks.onJobEnd(task, outcome, ms / 1000);
    }
  };
}
