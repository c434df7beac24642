// Uses the service until it has stored one of everything, and stops it in the middle of its work.
import { Issue } from '../stand-in/issue.ts';
import type { Pull } from '../stand-in/pull.ts';
import { AUTHOR } from '../stand-in/state.ts';
import { CONFIG, conflict, filler } from '../support/fixtures.ts';
import { addHistory, withLabels } from '../support/issues.ts';
import type { Files } from '../support/repo.ts';
import { until } from '../support/service.ts';
import type { Build } from './build.ts';
import { dumpDatabase } from './database.ts';
import type { Deployment } from './deployment.ts';
import { saveGitHub } from './github-state.ts';
import { withPlaceholders } from './pinned.ts';
import { answer, HOOKS, INJECTION } from './samples.ts';
import { serviceSurface } from './surface.ts';

const never = () => new Promise<never>(() => {});

export async function recordService(build: Build, deployment: Deployment) {
  const { github, model } = deployment;
  const shop = withLabels(github.createRepo({ 'src/old.py': conflict() }, { name: 'shop' }), 'bug');
  const till = withLabels(
    github.createRepo({ [CONFIG]: 'triage:\n  related: true\n' }, { name: 'till' }),
    'bug',
    'enhancement',
  );
  const removed = withLabels(github.createRepo(undefined, { name: 'removed' }), 'bug');
  const pull = (title: string, files: Files) => Object.assign(shop.createPull(files), { title, isFork: false });
  const open = async (title: string, files: Files) => {
    const opened = pull(title, files);
    await opened.announce('opened');
    return opened;
  };
  const queueMerge = ({ number, head }: Pull) => {
    const base_sha = shop.git('rev-parse', 'main');
    const head_ref = `refs/heads/gh-readonly-queue/main/pr-${number}-${base_sha}`;
    const head_sha = shop.commit(head_ref, {}, { from: head });
    return shop.send('merge_group', { action: 'checks_requested', merge_group: { head_sha, head_ref, base_sha } });
  };
  /** Leaves the next matching request unanswered, and resolves once `trigger` has led to it. */
  const stallAt = (on: RegExp, trigger: () => unknown, afterWork = false) =>
    new Promise<void>((stalled) => {
      github.faults.push({ on, afterWork, run: () => Promise.resolve(stalled()).then(never) });
      trigger();
    });

  const service = await deployment.serve(build);
  await until(async () => (await deployment.query('select from sweeps')).length === 3, 'the first sweep');

  // Finished work.
  let overtaken: Pull | undefined;
  let overtaking: Promise<string> | undefined;
  model.answer = async (call) => {
    if (call.text.includes('overtaken_0')) {
      overtaking ??= overtaken!.push({ 'app.py': filler(2, 'refused') });
      await overtaking;
    }
    return answer(call);
  };
  const findings = await open('findings', {
    'dismissed.py': conflict('b = 1'),
    'fixed.py': conflict('c = 1'),
    'open.js': INJECTION,
    'app.py': filler(3, 'total'),
  });
  await open('blocked', { 'app.py': filler(12, 'flagged') });
  const hooks = await open('hooks', { 'src/Hooks.cpp': HOOKS });
  const fixLoop = await open('fix loop', { 'app.py': 'a = 1\nbug = 2\n' });
  const requested = await open('requested', { 'app.py': filler(3, 'total') });
  // A finding that GitHub takes no comment on becomes an annotation.
  github.hidesPatch = /^annotated/;
  const revised = await open('revised', { 'annotated.py': conflict('d = 1'), 'dismissed.py': conflict('e = 1') });
  overtaken = pull('overridden', { 'app.py': filler(2, 'overtaken') });
  await overtaken.announce('opened');
  const failed = pull('summary failed', { 'app.py': conflict() });
  github.faults.push({ on: new RegExp(`^POST .*/shop/issues/${failed.number}/comments$`), status: 502, times: 1000 });
  await failed.announce('opened');
  const claimed = Issue.create(shop, { title: 'claimed' });
  const triaged = Issue.create(till, { title: '[Bug] Totals are off' });
  addHistory(till, ['bug', 'enhancement']);
  await deployment.settle(
    claimed.comment('/claim', AUTHOR),
    triaged.announce('opened'),
    // Its triage stores the classifier that is later due for training.
    Issue.open(shop, { title: 'Something is odd' }),
    Issue.open(removed, { title: '[Bug] Gone soon' }),
  );
  github.faults.length = 0;
  // Without its history, only the stored classifier can label this repository's issues.
  for (const number of till.threads.keys()) if (number !== triaged.number) till.threads.delete(number);

  await deployment.settle(
    findings.reply(findings.inline.find(({ path }) => path === 'dismissed.py')!, '/review dismiss it is a sample'),
    overtaken.comment('/review override I read it myself'),
    claimed.comment('/discover src --perspectives bug'),
    requested.comment('/review help'),
    queueMerge(hooks),
  );
  await deployment.settle(findings.push({ 'fixed.py': 'c = 1\n' }));
  const surface = await serviceSurface(service, hooks, requested.replies[0]!.body);

  // Work that the stop interrupts.
  await stallAt(/^PATCH .*\/check-runs\//, () => revised.reply(revised.inline[0]!, '/review dismiss it is a sample'));
  await stallAt(/^POST .*\/(?:reactions|comments)$/, () => requested.comment('/review full'));
  await stallAt(/^POST .*\/reviews$/, () => open('half published', { 'half.py': conflict() }), true);
  await new Promise<void>((stalled) => {
    model.answer = (call) => (/\+ bug = 1/.test(call.text) ? Promise.resolve(stalled()).then(never) : answer(call));
    fixLoop.comment('/review fix');
  });
  await service.stop();

  // Work that is only queued: the one worker gets no token from GitHub, and a day has passed for triage.
  await deployment.query(
    `update triage_lessons set trained_at = trained_at - interval '25 hours' where repository_id = $1`,
    [shop.id],
  );
  await deployment.query(`update chore_runs set ran_at = ran_at - interval '25 hours'`);
  let restarted!: ReturnType<Deployment['serve']>;
  await stallAt(/access_tokens$/, () => {
    restarted = deployment.serve(build, { PROOFMARK_CONCURRENCY: '1' });
  });
  const { stop } = await restarted;
  await open('queued', { 'queued.py': conflict() });
  await queueMerge(findings);
  await shop.send('check_run', { action: 'rerequested', check_run: failed.check });
  await Issue.create(shop, { title: 'claim waits' }).comment('/claim', AUTHOR);
  await Issue.open(shop, { title: '[Bug] Triage waits' });
  github.repos.splice(github.repos.indexOf(removed), 1);
  await github.deliver('installation_repositories', {
    action: 'removed',
    installation: { id: removed.installationId },
    repositories_removed: [{ id: removed.id }],
  });
  const timed = `select distinct task_identifier from graphile_worker.jobs where task_identifier in ('sweep', 'train')`;
  await until(async () => (await deployment.query(timed)).length === 2, 'the timed jobs');
  await stop();

  const stored = { database: await dumpDatabase(deployment.db), github: saveGitHub(github) };
  return { surface, ...withPlaceholders(stored, { github: github.url }) };
}
