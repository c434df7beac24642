// Sends real pull requests through the service: npx tsx bench/real-pull-requests.ts TABLE CLONES
import { judge, timed, withStack } from './support/measure.ts';
import { readPullList } from './support/pull-list.ts';

const [table, clones] = process.argv.slice(2);
if (!table || !clones) throw new Error('Usage: real-pull-requests.ts TABLE CLONES');

await withStack('all', {}, async (stack) => {
  const repos = new Map();
  const conclusions: (string | undefined)[] = [];
  for (const [index, { url, repo: name, dir, baseSha, headSha }] of readPullList(table, clones).entries()) {
    if (!repos.has(name)) repos.set(name, stack.github.createRepo());
    const repo = repos.get(name);
    repo.borrowObjects(dir);
    repo.git('update-ref', `refs/heads/base-${index}`, baseSha);
    const pull = repo.createPull(headSha, { base: `base-${index}` });
    const ms = await timed(() => pull.announce('opened').then(() => stack.settled({ hurry: false })));
    console.log(`${url}  ${ms.toFixed(0)} ms  ${pull.check?.output.title}`);
    for (const { path, line, body } of pull.inline)
      console.log(`    ${path}:${line} ${body.split('\n').slice(1, 4).join(' ')}`);
    conclusions.push(pull.check?.conclusion);
  }
  const failures =
    (await (await fetch(`${stack.service.url}/metrics`)).text()).match(/^proofmark_jobs_total.*outcome="failed".*/gm) ??
    [];
  const finished = conclusions.filter((conclusion) => conclusion === 'success' || conclusion === 'failure').length;
  judge(
    'finished with no failed job',
    `${finished} of ${conclusions.length} ${failures}`,
    finished === conclusions.length && failures.length === 0,
  );
});
