// The jobs that exist, what each is told, and how each is queued.
import * as z from 'zod';
import type { RepositoryRef } from '../adapters/db/accounts.ts';
import type { JobSpec } from '../adapters/db/queue.ts';
import { refNameSchema, shaSchema } from '../adapters/github/shapes.ts';
import { digest } from '../core/hash.ts';

export const repositoryRefSchema = z.object({
  installationId: z.int(),
  id: z.int(),
  owner: z.string(),
  name: z.string(),
});

export const subjectPayload = z.object({
  repository: repositoryRefSchema,
  number: z.int(),
  /** The head that an event named. GitHub's API can lag behind its webhooks. */
  expected: z.object({ headSha: shaSchema, looks: z.int() }).optional(),
});
export type SubjectPayload = z.infer<typeof subjectPayload>;

export const commandsPayload = z.object({
  repository: repositoryRefSchema,
  number: z.int(),
  /** If it is missing, the job asks GitHub. */
  isPull: z.boolean().optional(),
  /** A slow command, or one that has failed, has a job of its own. The others share one, which keeps their order. */
  commandId: z.string().optional(),
});
export type CommandsPayload = z.infer<typeof commandsPayload>;

export const replyPayload = z.object({ repository: repositoryRefSchema, number: z.int(), commandId: z.string() });
export type ReplyPayload = z.infer<typeof replyPayload>;

export const triagePayload = z.object({
  repository: repositoryRefSchema,
  number: z.int(),
  /** By `/triage`, which also works where triage is switched off. */
  isRequested: z.boolean().optional(),
});
export type TriagePayload = z.infer<typeof triagePayload>;

export const trainPayload = z.object({ repository: repositoryRefSchema });
export type TrainPayload = z.infer<typeof trainPayload>;

export const mergeGroupPayload = z.object({
  repository: repositoryRefSchema,
  headSha: shaSchema,
  headRef: refNameSchema,
  baseSha: shaSchema,
  /** Review again, if the latest review began before this time. */
  rerunAfter: z.iso.datetime().optional(),
});
export type MergeGroupPayload = z.infer<typeof mergeGroupPayload>;

export const checkRequestPayload = z.object({
  repository: repositoryRefSchema,
  headSha: shaSchema,
  requestId: z.string(),
  requestedAt: z.iso.datetime(),
  /** `rerun`, or the identifier of a button. */
  action: z.string(),
  /** The run for which the check run was created. A re-run of the whole suite names none. */
  runId: z.string().optional(),
  sender: z.object({ id: z.number(), login: z.string() }),
  /** Empty for a fork, so only a hint. */
  numbers: z.array(z.int()),
});
export type CheckRequestPayload = z.infer<typeof checkRequestPayload>;

export const forgetPayload = z.object({ installationId: z.int(), repositoryIds: z.array(z.int()).optional() });
export type ForgetPayload = z.infer<typeof forgetPayload>;

const sweptRepository = repositoryRefSchema.omit({ installationId: true }).extend({ hasPulls: z.boolean() });
export type SweptRepository = z.infer<typeof sweptRepository>;

export const sweepPayload = z.object({
  installationId: z.int(),
  /** In a repository that is swept for the first time, what is older than this is backlog. */
  newSince: z.iso.datetime(),
  /** What is left of a round that has begun. Without it, the job begins one. */
  round: z.object({ repositories: z.array(sweptRepository), endsAt: z.iso.datetime() }).optional(),
});
export type SweepPayload = z.infer<typeof sweepPayload>;

export function sweepJob(payload: SweepPayload): JobSpec {
  const { installationId, round } = payload;
  const queue = `sweep/${installationId}`;
  // Under a key of its own, the rest of a round can wait beside the start of the next.
  return { task: 'sweep', payload, installationId, queue, key: round ? `${queue}/rest` : queue };
}

function repositoryJob(task: string, payload: { repository: RepositoryRef }, subject: string | number): JobSpec {
  const { installationId, id } = payload.repository;
  return { task, payload, installationId, queue: `${id}/${subject}` };
}

export function pullRequestJob(payload: SubjectPayload): JobSpec {
  return repositoryJob('pull-request', payload, payload.number);
}

export function issueJob(payload: SubjectPayload): JobSpec {
  return repositoryJob('issue', payload, payload.number);
}

function commandsJob(task: string, payload: CommandsPayload, subject: string | number): JobSpec {
  const job = repositoryJob(task, payload, subject);
  return { ...job, key: `${job.queue}/${task}/${payload.commandId ?? 'new'}` };
}

/** Where every new command begins. */
export function admitCommandsJob(payload: CommandsPayload): JobSpec {
  return commandsJob('admit-commands', payload, `commands/${payload.number}`);
}

/** It shares the queue of the pull request or issue, and so never runs beside that one's job. */
export function applyCommandsJob(payload: CommandsPayload): JobSpec {
  return commandsJob('apply-commands', payload, payload.number);
}

/** One person's slow commands of one name run in turn, so that they cannot take every slot. */
export function slowCommandJob(
  payload: CommandsPayload,
  command: { id: string; authorId: number; name: string },
): JobSpec {
  return commandsJob('slow-command', { ...payload, commandId: command.id }, `${command.name}/${command.authorId}`);
}

export function replyJob(payload: ReplyPayload): JobSpec {
  const job = repositoryJob('reply', payload, `replies/${payload.number}`);
  return { ...job, key: `${job.queue}/${payload.commandId}` };
}

export function triageJob(payload: TriagePayload): JobSpec {
  const job = repositoryJob('triage', payload, `triage/${payload.number}`);
  // Under a key of its own, a request is not replaced by a later edit's job.
  return payload.isRequested ? { ...job, key: `${job.queue}/requested` } : job;
}

export function trainJob(payload: TrainPayload): JobSpec {
  return repositoryJob('train', payload, 'train');
}

export function mergeGroupJob(payload: MergeGroupPayload): JobSpec {
  return repositoryJob('merge-group', payload, payload.headSha);
}

export function checkRequestJob(payload: CheckRequestPayload): JobSpec {
  return repositoryJob('check-request', payload, payload.requestId);
}

export function forgetJob(payload: ForgetPayload): JobSpec {
  const { installationId, repositoryIds = [] } = payload;
  return { task: 'forget', payload, installationId, queue: `forget/${digest([installationId, repositoryIds])}` };
}
