import { setTimeout as sleep } from 'node:timers/promises';
import { trackerOf, WRITE_PAUSE_MS } from '../../adapters/github/connect.ts';
import { listIssues, listLabels } from '../../adapters/github/issues.ts';
import { modelFromEnv } from '../../adapters/models/index.ts';
import { messageOf } from '../../core/errors.ts';
import { redact } from '../../core/redact.ts';
import { plural } from '../../core/words.ts';
import type { Workspace } from '../workspace.ts';
import { LabelSet } from './label-set.ts';
import { applyLabels, type ProposeOptions, propose, recheckProposals } from './propose.ts';
import type { TriagedIssue, TriageResult } from './render.ts';
import { readHistory, trainClassifiers } from './training.ts';

interface BacklogOptions {
  apply?: boolean;
  limit?: number;
  onLabelled(issue: TriagedIssue): void;
}

/** Trains on the repository's history and goes through its open issues, newest first. It posts no comment. */
export async function triageBacklog(workspace: Workspace, backlog: BacklogOptions): Promise<TriageResult> {
  const { apply = false, limit, onLabelled } = backlog;
  const config = workspace.config.triage;
  const tracker = trackerOf(workspace.remote);
  const model = await modelFromEnv(process.env);
  const existing = await listLabels(tracker);
  const [history, open] = await Promise.all([readHistory(tracker), listIssues(tracker, { state: 'open' })]);
  const trained = await trainClassifiers(history, new LabelSet(existing, config));
  const labels = new LabelSet(existing, config, new Map(trained.usage));
  const examples = trained.classifiers.type?.examples;
  const notes = [
    examples ? `Trained on ${plural(examples, 'labelled issue')}.` : 'Too few labelled issues to train on.',
    ...labels.missing().map((name) => `The config names the label "${name}", which the repository lacks.`),
  ];
  if (labels.rolesOf('type').length === 0) {
    notes.push('No label here stands for a type. Name them under triage.labels, or set triage.create-labels.');
  }
  const options: ProposeOptions = {
    labels,
    trained,
    threshold: config.threshold,
    model,
    onModelError(error) {
      options.model = undefined;
      notes.push(`The model failed, and was not asked again: ${redact(messageOf(error))}`);
    },
  };

  const examined = open.slice(0, limit);
  const issues: TriagedIssue[] = [];
  let nextWriteAt = 0;
  for (const issue of examined) {
    const { number, title, html_url: url = null } = issue;
    const proposals = await propose(issue, options);
    if (apply && proposals.length > 0) await sleep(Math.max(0, nextWriteAt - Date.now()));
    const wanted = await recheckProposals(tracker, number, proposals, labels);
    if (wanted.length === 0) continue;
    if (apply) {
      await applyLabels(tracker, number, wanted, labels);
      nextWriteAt = Date.now() + WRITE_PAUSE_MS;
    }
    const given = wanted.map(({ label, confidence, method, reason }) => ({
      name: label,
      confidence: Math.round(confidence * 100) / 100,
      method,
      reason,
    }));
    const triaged = { number, title, url, labels: given };
    issues.push(triaged);
    onLabelled(triaged);
  }
  return { applied: apply, examined: examined.length, issues, notes };
}
