import { realpathSync } from 'node:fs';
import { isAbsolute, relative } from 'node:path';
import { exaSearch } from '../../adapters/models/exa.ts';
import { fallbackModelFromEnv, modelFromEnv } from '../../adapters/models/index.ts';
import { readTokenLimits } from '../../adapters/models/settings.ts';
import { reviewedFiles } from '../../core/change.ts';
import { UserError } from '../../core/errors.ts';
import { plural } from '../../core/words.ts';
import { Sandbox } from '../../review/sandbox/sandbox.ts';
import type { Action } from './action.ts';
import type { Step } from './discovery.ts';
import { execute } from './execute.ts';
import { ROUNDS } from './explore.ts';
import { choosePerspectives } from './perspectives.ts';
import { NO_MODEL } from './plan.ts';
import type { FinishedRun, SearchInput } from './recorded-run.ts';
import { recordExploration, recordScan, runDocument, runText } from './recorded-run.ts';
import type { DiscoverResult, Session } from './session.ts';
import { stepLine } from './summary.ts';
import { readTarget } from './target.ts';
import { planTasks } from './tasks.ts';

/** Scans the paths in `inputs`, or explores by the prompt in it, and then executes or publishes what it found. */
export async function search(action: Action, inputs: string[], session: Session): Promise<DiscoverResult> {
  const { options, root, config, ui } = session;
  const { env } = process;
  // These are checked first, so that nobody waits for a search whose last step must fail.
  if (options.execute && !session.git) {
    throw new UserError('--execute needs a git checkout, so that its edits can be seen and undone.');
  }
  if (options.execute && !ui.isInteractive && !options.yes) {
    throw new UserError('--execute asks before it edits. Run it in a terminal, or add -y.');
  }
  const isScan = action === 'discover';
  const perspectives = choosePerspectives(options.perspectives, options.preset);
  const model = await modelFromEnv(env);
  if (!isScan && !model) throw new UserError(NO_MODEL);
  const prompt = isScan
    ? ''
    : inputs.join(' ') || (ui.isInteractive ? await ui.ask('What should be looked for? ') : '');
  if (!isScan && !prompt) throw new UserError('There is no prompt. Say what should be looked for.');

  const cwd = realpathSync(process.cwd());
  const typed = options.scope !== undefined ? [options.scope] : isScan && inputs[0] ? inputs : ['.'];
  const patterns = typed.map((path) => (isAbsolute(path) ? relative(cwd, path) || '.' : path));
  const sandbox = new Sandbox().warm(isScan ? 2 : 0);
  try {
    const target = await readTarget(session.files, { patterns, from: relative(root, cwd), ignore: config.ignore });
    const fallbackModel = isScan ? undefined : await fallbackModelFromEnv(env);
    const tokenLimit = readTokenLimits(env).perReview;
    const title = `${isScan ? 'Scanning' : 'Exploring'} ${plural(reviewedFiles(target).length, 'file')}`;
    const progress = ui.startProgress(title);
    const onStep = (step: Step): void => progress.show(step.name, stepLine(step));
    const input = { root, pattern: patterns.join(), target, config, sandbox, model, fallbackModel, tokenLimit, onStep };

    const { depth = 'standard', maxIterations = ROUNDS[depth], planOnly, external } = options;
    const finished = await (isScan
      ? recordScan(input, perspectives, external ? async (query) => exaSearch(env)(query) : undefined)
      : recordExploration(input, prompt, depth, planOnly ? 0 : maxIterations)
    ).finally(progress.end);
    session.say(runText(finished));
    const { executed, published } = await takeNextStep(finished, input, session);
    const outcomes = [...finished.discovery.steps, ...(executed ?? []), ...(published ?? [])];
    return { document: { action, ...runDocument(finished), executed, published }, outcomes };
  } finally {
    sandbox.close();
  }
}

async function takeNextStep({ run, candidates, discovery }: FinishedRun, input: SearchInput, session: Session) {
  const { options, git, ui } = session;
  const tasks = planTasks(discovery.findings);
  const choices = [...(tasks.length > 0 && git ? ['execute'] : []), 'publish', 'stop'];
  const shouldAsk = ui.isInteractive && !options.execute && !options.publish && candidates.length > 0;
  const chosen = shouldAsk ? await ui.pick('\nWhat next?', choices) : undefined;

  const executed = options.execute || chosen === 'execute' ? await execute(tasks, run, input, session) : undefined;
  if (!options.publish && chosen !== 'publish') return { executed };
  // A finding that was just fixed needs no issue.
  const completed = tasks.filter((_, index) => executed?.[index]?.status === 'completed');
  const fixed = new Set(completed.flatMap(({ findings }) => findings.map(({ key }) => key)));
  const open = candidates.filter(({ discovery_key = '' }) => !fixed.has(discovery_key));
  return { executed, published: await (await import('./publish.ts')).publishIssues(open, session) };
}
