import { setTimeout as sleep } from 'node:timers/promises';
import { listIssues, listLabels, type Tracker } from '../../adapters/github/issues.ts';
import type { Model } from '../../adapters/models/model.ts';
import type { TriageConfig } from '../../core/config/triage.ts';
import { messageOf } from '../../core/errors.ts';
import { redact } from '../../core/redact.ts';
import { plural } from '../../core/words.ts';
import { giveLabels, stillWanted } from './apply.ts';
import { propose, type Triager } from './decide.ts';
import { LabelSet } from './label-set.ts';
import { learn, readHistory } from './learn.ts';
import type { TriagedIssue } from './render.ts';

/** GitHub asks for a second between writes. */
const PAUSE_MS = 1000;

export interface BacklogOptions {
  apply: boolean;
  limit?: number;
  model?: Model;
  onLabelled(issue: TriagedIssue): void;
}

/** Trains on the repository's history and goes through its open issues, newest first. It posts no comment. */
export async function triageBacklog(
  tracker: Tracker,
  config: TriageConfig,
  { apply, limit, model, onLabelled }: BacklogOptions,
): Promise<{ examined: number; notes: string[] }> {
  const existing = await listLabels(tracker);
  const [history, open] = await Promise.all([readHistory(tracker), listIssues(tracker, { state: 'open' })]);
  const lessons = await learn(history, new LabelSet(existing, config));
  const labels = new LabelSet(existing, config, new Map(lessons.usage));
  const examples = lessons.classifiers.type?.examples;
  const notes = [
    examples ? `Trained on ${plural(examples, 'labelled issue')}.` : 'Too few labelled issues to train on.',
    ...labels.missing().map((name) => `The config names the label "${name}", which the repository lacks.`),
  ];
  if (labels.rolesOf('type').length === 0) {
    notes.push('No label here stands for a type. Name them under triage.labels, or set triage.create-labels.');
  }
  const triager: Triager = {
    labels,
    lessons,
    threshold: config.threshold,
    model,
    onModelError(error) {
      triager.model = undefined;
      notes.push(`The model failed, and was not asked again: ${redact(messageOf(error))}`);
    },
  };

  const issues = open.slice(0, limit);
  let nextWriteAt = 0;
  for (const issue of issues) {
    const { number, title, html_url: url = null } = issue;
    const proposals = await propose(issue, triager);
    if (apply && proposals.length > 0) await sleep(Math.max(0, nextWriteAt - Date.now()));
    const wanted = await stillWanted(tracker, number, proposals, labels);
    if (wanted.length === 0) continue;
    if (apply) {
      await giveLabels(tracker, number, wanted, labels);
      nextWriteAt = Date.now() + PAUSE_MS;
    }
    const given = wanted.map(({ label, confidence, method, reason }) => ({
      name: label,
      confidence: Math.round(confidence * 100) / 100,
      method,
      reason,
    }));
    onLabelled({ number, title, url, labels: given });
  }
  return { examined: issues.length, notes };
}
