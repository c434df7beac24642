import { Hono } from 'hono';
import { describe, expect, it } from 'vitest';
import { ANSWERS, StandInTools } from '../support/ai-tools.ts';
import { proofmark } from '../support/cli.ts';
import { reported } from '../support/model-server.ts';
import { useModel } from '../support/use-model.ts';
import { INJECTION, listen, project, SHOP } from './support.ts';

const model = useModel();
const offByOne = (more = {}) => reported({ file: 'src/total.py', confidence: 0.95, ...more });
const statusByName = (steps) => Object.fromEntries(steps.map(({ name, status }) => [name, status]));

describe('a scan', () => {
  it('runs on the rules alone, names what it skips, and writes its files', async () => {
    const { repo, discover, json, jsonLines, read } = project();
    const run = await discover('src');
    const { path, discovery_id, perspectives } = run.json();
    expect(run.code).toBe(0);
    expect(statusByName(perspectives)).toMatchObject({
      bug: 'completed',
      security: 'completed',
      ux: 'skipped',
      'best-practices': 'skipped',
    });
    expect(json(path, 'discovery-state.json')).toMatchObject({
      phase: 'complete',
      target_pattern: 'src',
      results: { issues_generated: 2 },
    });
    expect(json(path, 'perspectives/security.json').findings).toMatchObject([
      {
        id: expect.stringMatching(/^dsc-security-001-[0-9a-f]{8}$/),
        category: 'injection',
        title: expect.stringMatching(/shell command \(src\/run\.js\)$/),
        file: 'src/run.js',
        line: 3,
      },
    ]);
    expect(jsonLines(path, 'discovery-issues.jsonl').map((issue) => issue.extended_context.location)).toContain(
      'src/run.js:3',
    );
    expect(read(path, 'summary.md')).toContain('2 candidate issues');
    expect(json(path, '../index.json').discoveries).toMatchObject([{ discovery_id, phase: 'complete' }]);
    expect(repo.git('status', '--porcelain')).toBe('');

    const none = await discover('lib/**/*.rb');
    expect([none.code, none.json().error]).toEqual([2, 'No file matches "lib/**/*.rb".']);
  });

  it("holds a model's findings to the contract, merges them, and keeps them when one perspective fails", async () => {
    const key = `AKIA${'Q7'.repeat(8)}`;
    const { discover, json } = project(
      { ...SHOP, 'src/key.txt': `${key}\n`, 'src/.env': 'PLAIN=hidden-value\n' },
      model.env(),
    );
    const findings = {
      bug: [offByOne({ line: 1, evidence: 'rows[1:]' }), offByOne({ line: 99 }), offByOne({ file: '../other.py' })],
      quality: [offByOne({ description: 'An off-by-one slice.', falsePositive: true })],
      ux: [
        offByOne({
          line: 1,
          description: 'Unclear name.',
          falsePositive: true,
          falsePositiveReason: 'it is the usual name',
        }),
      ],
    };
    model.answer = ({ role }) => (role === 'test' ? { status: 400 } : { findings: findings[role] ?? [] });

    const run = await discover('src', '--perspectives=quick,ux');
    const { perspectives, candidates, notes, path } = run.json();
    expect(run.code).toBe(2);
    expect(statusByName(perspectives)).toEqual({
      bug: 'completed',
      ux: 'completed',
      test: 'failed',
      quality: 'completed',
    });
    expect(candidates[0]).toMatchObject({
      priority_score: 0.76,
      tags: ['bug', 'quality', 'edge-case'],
      extended_context: { location: 'src/total.py:2' },
    });
    expect(notes.join()).toContain('Dropped 2 model findings');
    expect(json(path, 'perspectives/ux.json')).toMatchObject({ findings: [], set_aside: [{ line: 1 }] });
    expect(model.calls.map(({ text }) => text).join()).not.toMatch(new RegExp(`${key}|hidden-value`));
  });

  it('names the files that the budget leaves out', async () => {
    const files = Object.fromEntries([...'abcdef'].map((name) => [`${name}.py`, `${name} = 1\n`.repeat(300)]));
    const { discover } = project(files, { ...model.env(), PROOFMARK_TOKENS_PER_REVIEW: '3500' });
    const [{ status, reason }] = (await discover('.', '--perspectives=ux')).json().perspectives;
    expect(status).toBe('failed');
    expect(reason).toMatch(/budget.*did not read .*`f\.py`/);
  });

  it('adds research with its sources, tells Exa nothing of the code, and goes on without it', async () => {
    const requests: string[] = [];
    const exa = new Hono().post('/search', async (c) => {
      requests.push(await c.req.text());
      if (c.req.header('x-api-key') !== 'made-up' || requests.at(-1)!.includes('performance')) return c.json({}, 402);
      return c.json({
        results: [
          { url: 'https://docs.example/shell', title: null, highlights: ['Avoid shells.'] },
          { url: 'javascript:1' },
        ],
      });
    });
    const { discover, read } = project(SHOP, {
      ...model.env(),
      EXA_BASE_URL: await listen(exa),
      EXA_API_KEY: 'made-up',
    });
    const { path, notes, candidates } = (await discover('src', '--preset=security', '--external')).json();
    expect(requests).toHaveLength(2);
    expect(requests.join()).not.toMatch(/child_process|total|src|run\.js/);
    expect(read(path, 'summary.md')).toContain('(<https://docs.example/shell>)');
    expect(read(path, 'external-research.json')).not.toContain('javascript:');
    expect(model.calls.find(({ role }) => role === 'security')!.text).toContain('Avoid shells.');
    expect([notes.join(), candidates.length]).toEqual([expect.stringContaining('no credit is left'), 1]);
  });

  it('works with a command-line tool as the model, which reads files only through us', async () => {
    const say = (reply: object) => JSON.stringify(ANSWERS.claude(JSON.stringify(reply), 'id'));
    const script = `console.log(input.includes('## You called') ? ${say({ findings: [offByOne()] })} : ${say({ tool: 'read_file', input: { path: 'src/run.js' } })})`;
    const tools = new StandInTools().install('claude', { script });
    const env = { ...tools.env, PROOFMARK_MODEL: 'cli/claude/opus', PRIVATE_KEY: 'the-apps-own' };
    const { candidates } = (await project(SHOP, env).discover('src/total.py', '--perspectives=bug')).json();
    expect(candidates).toHaveLength(1);
    const [, second] = tools.calls('claude');
    expect(second.input).toContain('req.query.dir');
    expect(second.args.join(' ')).toContain('--model opus');
    expect(second.env.PRIVATE_KEY).toBeUndefined();

    tools.install('claude', { stderr: 'Overloaded', code: 1 });
    const review = await proofmark(project().repo.dir, ['review', '--all', '--format=json'], { env });
    expect(review.json().checks).toContainEqual({
      id: 'model/security',
      status: 'failed',
      reason: 'claude failed: Overloaded',
      tokens: 0,
      files: expect.objectContaining({ read: [] }),
    });
  });
});

describe('by prompt', () => {
  const PROMPT = 'Find every place where a sum or a count may leave out a row, and say whether that looks intended.';
  const PLAN = { intent_type: 'audit', dimensions: [{ name: '../Sums', description: 'Sums' }] };
  const isPlanning = (text: string) => text.includes('You plan a search');
  const roundOf = (text: string) => Number(/in round (\d+)/.exec(text)?.[1]);

  it('plans, reads within the scope, follows leads, and stops when a round finds nothing new', async () => {
    const { discover, json } = project(SHOP, model.env());
    model.answer = ({ text }) => {
      if (isPlanning(text)) return PLAN;
      if (roundOf(text) > 1)
        return { findings: [offByOne({ description: 'Off by one: it skips a row.' })], leads: ['More'] };
      if (!text.includes('no such readable file')) return { tool: 'read_file', input: { path: 'src/run.js' } };
      return { findings: [offByOne()], leads: ['Who calls total?'] };
    };
    const { path, action, iterations, candidates } = (await discover(PROMPT, '--scope=*.py', '--depth=deep')).json();
    expect([action, iterations, candidates.length]).toEqual(['discover-by-prompt', 2, 1]);
    expect(model.calls.at(-1)!.text).toContain('Who calls total?');
    expect(json(path, 'iterations/1/sums.json').leads).toEqual(['Who calls total?']);
    expect(json(path, 'discovery-state.json')).toMatchObject({
      discovery_id: expect.stringMatching(/^DBP-/),
      intent_type: 'audit',
      iterations: [
        { new_discoveries: 1, continued: true },
        { new_discoveries: 0, continued: false },
      ],
    });
  });

  it('stops at the cap, or after the plan', async () => {
    const { discover } = project({ 'src/total.py': 'a = 1\n'.repeat(9) }, model.env());
    model.answer = ({ text }) => (isPlanning(text) ? PLAN : { findings: [offByOne({ line: roundOf(text) })] });
    const runs = [];
    for (const flags of [[], ['--depth=deep'], ['--max-iterations=1'], ['--plan-only']])
      runs.push(await discover(PROMPT, ...flags));
    expect(runs.map((run) => run.json().iterations)).toEqual([3, 5, 1, 0]);
    expect(model.calls).toHaveLength(4 + 3 + 5 + 1);
  });

  it("falls back to the second model, which does not get the first one's key, and says when it has no model", async () => {
    const fallback = {
      PROOFMARK_FALLBACK_MODEL: 'openai-compatible/second',
      PROOFMARK_FALLBACK_MODEL_BASE_URL: model.url,
    };
    model.answer = ({ body, text }) => (body.model !== 'second' ? 'No plan.' : isPlanning(text) ? PLAN : undefined);
    const { notes, iterations } = (
      await project(SHOP, { ...model.env('anthropic'), ...fallback }).discover(PROMPT)
    ).json();
    expect([notes, iterations]).toEqual([[expect.stringContaining('anthropic/test could not plan')], 1]);
    expect(JSON.stringify(model.calls.at(-1)!.headers)).not.toContain('made-up-key');
    expect((await project().discover(PROMPT)).json().error).toContain('needs a model');
  });
});

describe('--execute', () => {
  it("applies the rules' fixes uncommitted, skips what it cannot or may not fix, and wants -y with no terminal", async () => {
    const { repo, discover, read, json } = project({ ...SHOP, 'src/dirty.js': INJECTION });
    repo.write({ 'src/dirty.js': `${INJECTION}// Mine\n` });
    expect((await discover('src', '--execute')).json().error).toContain('add -y');

    const { path, executed } = (await discover('src', '--execute', '-y')).json();
    expect(executed.map(({ file, status, reason }) => [file, status, reason]).sort()).toEqual([
      ['src/dirty.js', 'skipped', 'the file has uncommitted work'],
      ['src/merge.py', 'skipped', 'no rule has a fix for it, and no model is set'],
      ['src/run.js', 'completed', undefined],
    ]);
    expect(read('src/run.js')).toContain('execFile(');
    expect(repo.git('rev-list', '--count', 'HEAD')).toBe('1');
    expect(json(path, '.task', `${executed[0].id}.json`)._execution.status).toBe(executed[0].status);
    expect(read(path, 'execution.md')).toMatch(/run\.js` \| completed/);
  });

  it("applies a model's sound fix, fails a task whose fix does not apply, and leaves doubtful findings alone", async () => {
    const total = SHOP['src/total.py'];
    const { discover, read } = project({ 'a.py': total, 'b.py': total, 'c.py': total }, model.env());
    model.answer = ({ role, text }) =>
      role === 'fix'
        ? { edits: [{ find: text.includes('a.py') ? 'rows[1:]' : 'not there', replace: 'rows' }] }
        : {
            findings: [
              offByOne({ file: 'a.py', confidence: 0.7 }),
              offByOne({ file: 'b.py' }),
              offByOne({ file: 'c.py', confidence: 0.69 }),
            ],
          };
    const run = await discover('.', '--perspectives=bug', '--execute', '-y');
    expect(run.json().executed).toMatchObject([
      { file: 'a.py', status: 'completed', committed: false },
      { file: 'b.py', status: 'failed' },
    ]);
    expect([run.code, read('a.py'), read('b.py')]).toEqual([2, total.replace('[1:]', ''), total]);
  });
});
