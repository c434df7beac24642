import {
  allGivenLabels,
  dropIndex,
  hasIndex,
  indexIssues,
  storedLessons,
  storeLessons,
} from '../../adapters/db/triage.ts';
import { type Issue, listLabels } from '../../adapters/github/issues.ts';
import type { TriageConfig } from '../../core/config/triage.ts';
import { redact } from '../../core/redact.ts';
import { LabelSet } from '../../features/triage/label-set.ts';
import { type Lessons, learn, lessonsSchema, readHistory } from '../../features/triage/learn.ts';
import { eachWithoutBlocking } from '../../features/triage/pace.ts';
import { termsOf } from '../../features/triage/related.ts';
import { clip } from '../../features/triage/text.ts';
import { type JobContext, type RepositoryContext, withRepository } from '../context.ts';
import { fetchDefaultBranch } from '../default-branch.ts';
import type { TrainPayload } from '../specs.ts';

export function runTrainJob(job: JobContext, { repository }: TrainPayload): Promise<void> {
  return withRepository(job, repository, async (context) => {
    const [{ config, configProblem }] = await fetchDefaultBranch(context);
    if (!configProblem && config.triage.enabled) await retrain(context, config.triage);
  });
}

/** Trains first if nothing usable is stored, so that a repository's first issue is judged like its later ones. */
export async function currentLessons(context: RepositoryContext, config: TriageConfig): Promise<Lessons> {
  const { db, ref } = context;
  const stored = lessonsSchema.safeParse((await storedLessons(db, ref.id))?.lessons).data;
  return stored && (!config.related || (await hasIndex(db, ref.id))) ? stored : retrain(context, config);
}

/** Words of issues end up in the database, and people paste tokens into issues. */
export function withoutSecrets(issue: Issue): Issue {
  const { title, body } = clip(issue);
  return { ...issue, title: redact(title), body: redact(body) };
}

async function retrain({ db, ref, github, log }: RepositoryContext, config: TriageConfig): Promise<Lessons> {
  const [history, existing] = await Promise.all([
    readHistory(github, await allGivenLabels(db, ref.id)),
    listLabels(github),
  ]);
  const issues: Issue[] = [];
  await eachWithoutBlocking(history, (issue) => issues.push(withoutSecrets(issue)));
  const lessons = await learn(issues, new LabelSet(existing, config));

  if (config.related) {
    const indexed: { number: number; terms: string[] }[] = [];
    await eachWithoutBlocking(issues, (issue) => indexed.push({ number: issue.number, terms: termsOf(issue) }));
    await indexIssues(db, ref.id, indexed);
  } else {
    await dropIndex(db, ref.id);
  }
  await storeLessons(db, ref.id, lessons);
  log.info({ issues: issues.length, facets: Object.keys(lessons.classifiers) }, 'trained triage');
  return lessons;
}
