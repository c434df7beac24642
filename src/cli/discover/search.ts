import { realpathSync } from 'node:fs';
import { isAbsolute, relative } from 'node:path';
import { exaSearch } from '../../adapters/models/exa.ts';
import { fallbackModelFromEnv } from '../../adapters/models/fallback.ts';
import { modelFromEnv } from '../../adapters/models/index.ts';
import { readTokenLimits } from '../../adapters/models/settings.ts';
import { reviewedFiles } from '../../core/change.ts';
import { UserError } from '../../core/errors.ts';
import { plural } from '../../core/words.ts';
import { ROUNDS } from '../../features/discover/explore.ts';
import { choosePerspectives } from '../../features/discover/perspectives.ts';
import { NO_MODEL } from '../../features/discover/plan.ts';
import { exploreLocally, type FinishedRun, type Site, scanLocally } from '../../features/discover/run-locally.ts';
import { readTarget } from '../../features/discover/target.ts';
import { planTasks } from '../../features/discover/tasks.ts';
import { Sandbox } from '../../review/sandbox/sandbox.ts';
import { ask, pick } from '../dialogue.ts';
import { EXIT } from '../exit-codes.ts';
import { assertCanExecute, executeFrom } from './execute.ts';
import { runDocument, runText } from './print.ts';
import { Progress } from './progress.ts';
import type { Session } from './session.ts';

/** `discover` and `discover-by-prompt`, with the step that follows. `inputs` are paths for the first, and the prompt for the second. */
export async function search(
  action: 'discover' | 'discover-by-prompt',
  inputs: string[],
  session: Session,
): Promise<number> {
  const { flags, place, files, mayAsk } = session;
  const { env } = process;
  if (flags.execute) assertCanExecute(session);
  const isScan = action === 'discover';
  const perspectives = choosePerspectives(flags.perspectives, flags.preset);
  const model = await modelFromEnv(env);
  if (!isScan && !model) throw new UserError(NO_MODEL);
  const prompt = isScan ? '' : inputs.join(' ') || (mayAsk ? await ask('What should be looked for? ') : '');
  if (!isScan && !prompt) throw new UserError('There is no prompt. Say what should be looked for.');

  const cwd = realpathSync(process.cwd());
  const typed = flags.scope !== undefined ? [flags.scope] : isScan && inputs[0] ? inputs : ['.'];
  const patterns = typed.map((path) => (isAbsolute(path) ? relative(cwd, path) || '.' : path));
  const sandbox = new Sandbox().warm(isScan ? 2 : 0);
  try {
    const target = await readTarget(files, { patterns, from: relative(place.root, cwd), ignore: place.config.ignore });
    const fallbackModel = isScan ? undefined : await fallbackModelFromEnv(env);
    const progress = new Progress(
      `${isScan ? 'Scanning' : 'Exploring'} ${plural(reviewedFiles(target).length, 'file')}`,
    );
    const report = async (step: Parameters<Progress['show']>[0]): Promise<void> => progress.show(step);
    const means = {
      config: place.config,
      sandbox,
      model,
      fallbackModel,
      report,
      tokenLimit: readTokenLimits(env).perReview,
    };
    const site = { root: place.root, pattern: patterns.join(), target, means };

    const { depth = 'standard', maxIterations = ROUNDS[depth], planOnly, external } = flags;
    const finished = await (isScan
      ? scanLocally(site, perspectives, external ? async (query) => exaSearch(env)(query) : undefined)
      : exploreLocally(site, { prompt, depth, maxRounds: planOnly ? 0 : maxIterations })
    ).finally(() => progress.end());
    session.say(runText(finished));
    const next = await takeNextStep(finished, site, session);
    session.finish({ action, ...runDocument(finished), ...next });
    const outcomes = [...finished.discovery.steps, ...(next.executed ?? []), ...(next.published ?? [])];
    return outcomes.some(({ status }) => status === 'failed') ? EXIT.error : EXIT.pass;
  } finally {
    sandbox.close();
  }
}

async function takeNextStep(finished: FinishedRun, site: Site, session: Session) {
  const { flags, place, mayAsk } = session;
  const { candidates, discovery } = finished;
  const tasks = planTasks(discovery.findings);
  const options = [...(tasks.length > 0 && place.git ? ['execute'] : []), 'publish', 'stop'];
  const isOpen = mayAsk && !flags.execute && !flags.publish && candidates.length > 0;
  const chosen = isOpen ? await pick('\nWhat next?', options) : undefined;

  const executed = flags.execute || chosen === 'execute' ? await executeFrom(finished, site, session) : undefined;
  if (!flags.publish && chosen !== 'publish') return { executed };
  // What was just fixed needs no issue.
  const completed = tasks.filter((task) =>
    executed?.some(({ id, status }) => id === task.id && status === 'completed'),
  );
  const fixed = new Set(completed.flatMap(({ findings }) => findings.map(({ key }) => key)));
  const open = candidates.filter(({ discovery_key = '' }) => !fixed.has(discovery_key));
  return { executed, published: await (await import('./publish.ts')).publishFrom(open, session) };
}
