import {
  allGivenLabels,
  dropIndex,
  hasIndex,
  indexIssues,
  storeClassifiers,
  storedClassifiers,
} from '../../adapters/db/triage.ts';
import { type Issue, listLabels } from '../../adapters/github/issues.ts';
import type { TriageConfig } from '../../core/config/triage.ts';
import { redact } from '../../core/redact.ts';
import { forEachYielding } from '../../features/triage/event-loop.ts';
import { LabelSet } from '../../features/triage/label-set.ts';
import { termsOf } from '../../features/triage/related.ts';
import { clip } from '../../features/triage/text.ts';
import {
  readHistory,
  type TrainedClassifiers,
  trainClassifiers,
  trainedSchema,
} from '../../features/triage/training.ts';
import type { JobContext, RepositoryContext } from '../context.ts';
import { fetchDefaultBranch } from '../default-branch.ts';
import { withRepository } from '../repository.ts';
import type { TrainPayload } from '../specs.ts';

export function runTrainJob(job: JobContext, { repository }: TrainPayload): Promise<void> {
  return withRepository(job, repository, async (context) => {
    const { config, configError } = await fetchDefaultBranch(context);
    if (!configError && config.triage.enabled) await retrain(context, config.triage);
  });
}

/** Trains first if nothing usable is stored, so that a repository's first issue is judged like its later ones. */
export async function loadClassifiers(context: RepositoryContext, config: TriageConfig): Promise<TrainedClassifiers> {
  const { db, ref } = context;
  const stored = trainedSchema.safeParse((await storedClassifiers(db, ref.id))?.trained).data;
  return stored && (!config.related || (await hasIndex(db, ref.id))) ? stored : retrain(context, config);
}

/** Secrets are redacted, because people paste tokens into issues and their words are stored in the database. */
export function withoutSecrets(issue: Issue): Issue {
  const { title, body } = clip(issue);
  return { ...issue, title: redact(title), body: redact(body) };
}

async function retrain({ db, ref, github, log }: RepositoryContext, config: TriageConfig): Promise<TrainedClassifiers> {
  const [history, existing] = await Promise.all([
    readHistory(github, await allGivenLabels(db, ref.id)),
    listLabels(github),
  ]);
  const issues: Issue[] = [];
  await forEachYielding(history, (issue) => issues.push(withoutSecrets(issue)));
  const trained = await trainClassifiers(issues, new LabelSet(existing, config));

  if (config.related) {
    const indexed: { number: number; terms: string[] }[] = [];
    await forEachYielding(issues, (issue) => indexed.push({ number: issue.number, terms: termsOf(issue) }));
    await indexIssues(db, ref.id, indexed);
  } else {
    await dropIndex(db, ref.id);
  }
  await storeClassifiers(db, ref.id, trained);
  log.info({ issues: issues.length, facets: Object.keys(trained.classifiers) }, 'trained triage');
  return trained;
}
