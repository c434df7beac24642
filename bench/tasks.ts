// npx tsx bench/tasks.ts [NLBSE]
// Ranks 10,000 fetched issues. Given a checkout of nlbse2024/issue-report-classification, it also times the
// largest training that a repository can cause, on that set's texts.

import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { linksInPulls } from '../src/features/tasks/pull-links.ts';
import { rankTasks } from '../src/features/tasks/rank.ts';
import { tasksText } from '../src/features/tasks/render.ts';
import { issueTask } from '../src/features/tasks/sources/github.ts';
import { LabelSet } from '../src/features/triage/label-set.ts';
import { propose } from '../src/features/triage/propose.ts';
import { trainClassifiers, trainedSchema } from '../src/features/triage/training.ts';
import { defaultConfig } from '../src/review/config/schema.ts';
import { readCsv } from './csv.ts';

async function timed<T>(name: string, work: () => T | Promise<T>) {
  const [start, cpu] = [performance.now(), process.cpuUsage()];
  const result = await work();
  const { user, system } = process.cpuUsage(cpu);
  console.log(`${name}: ${Math.round(performance.now() - start)} ms, ${Math.round((user + system) / 1000)} ms of CPU`);
  return result;
}

const config = defaultConfig();
const NAMES = ['bug', 'feature', 'question', 'security', 'P0', 'P1', 'size/S', 'size/L'];
const issues = Array.from({ length: 10_000 }, (_, index) => ({
  ...{ number: index + 1, title: `Issue ${index}`, body: 'text '.repeat(400), state: 'open', assignees: [] },
  labels: [NAMES[index % 8]!, NAMES[index % 7]!, `area/part-${index % 300}`],
  created_at: new Date(Date.now() - index * 3_600_000),
}));
const pulls = issues.slice(0, 1000).map(({ number, title, body }) => ({
  number: 10_000 + number,
  title,
  body: `${body} Fixes #${number * 7}`,
  branch: 'work',
}));

await timed('10,000 issues and 1,000 pull requests ranked', () => {
  const links = linksInPulls(pulls, 'acme/shop', 'github');
  const tasks = issues.map((issue) =>
    issueTask({ owner: 'acme', name: 'shop' }, issue, undefined, links.get(issue.number)),
  );
  return tasksText({ ...rankTasks(tasks, { filter: 'all', ...config.tasks }), filter: 'all', limit: 5, notes: [] });
});

const labels = new LabelSet(NAMES, config.triage);
const triage = (body: string, trained?) =>
  propose({ title: 'Long', body, labels: [] }, { labels, trained, threshold: 0.8 });
await timed('a 200,000-character body triaged', () => triage('word '.repeat(40_000)));

if (process.argv[2]) {
  const history = readCsv(join(process.argv[2], 'data/issues_train.csv')).map(({ title, body, label }, index) => ({
    title: title!,
    body: body!,
    labels: [label!, NAMES[3 + (index % 5)]!],
  }));
  const delay = monitorEventLoopDelay();
  delay.enable();
  const trained = await timed('four facets trained on 1,500 issues', () => trainClassifiers(history, labels));
  const stored = JSON.stringify(trained);
  console.log(
    `longest stall ${Math.round(delay.max / 1e6)} ms; stored ${(stored.length / 1e6).toFixed(1)} MB; peak ${Math.round(process.resourceUsage().maxRSS / 1024)} MB`,
  );
  await timed('classifiers loaded and one issue triaged', () =>
    triage(history[0]!.body, trainedSchema.parse(JSON.parse(stored))),
  );
}
