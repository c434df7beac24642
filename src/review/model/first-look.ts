import { ContextTooSmall, type ModelError, OverBudget } from '../../adapters/models/model.ts';
import { groupBy } from '../../core/collections.ts';
import type { Config } from '../../core/config/schema.ts';
import { type Coverage, withStatus } from '../../core/coverage.ts';
import type { CheckOutcome } from '../../core/report.ts';
import type { Snapshot } from '../../core/snapshot.ts';
import { nameFiles } from '../../core/words.ts';
import { admit } from './contract.ts';
import type { ModelDiagnostic } from './diagnostic.ts';
import type { SeenFile } from './locate.ts';
import { type Answer, costOf, type PassRunner } from './pass-runner.ts';
import { NO_FILE_OF_ITS_KIND, type Pass, passId } from './passes.ts';
import { groupIntoParts, type Section } from './plan.ts';
import { REVIEW_SYSTEM } from './prompts.ts';
import { type PassReply, type ReplyEntry, readFindings, unreadError } from './reply.ts';
import { type PassRequest, requestsFor } from './requests.ts';

export interface FirstLookInput {
  passes: readonly Pass[];
  depth: Config['depth'];
  sections: readonly Section[];
  /** The paths of the deleted files. */
  deleted: readonly string[];
  /** The text that precedes the diff of these files. */
  contextOf(paths: readonly string[]): Promise<string>;
  files: ReadonlyMap<string, SeenFile>;
  head: Snapshot;
}

export interface FirstLook {
  outcomes: CheckOutcome[];
  diagnostics: ModelDiagnostic[];
  /** Findings that were malformed, or pointed at no real line of the change. */
  dropped: number;
  /** Files that some pass did not get through. */
  unfinished: Set<string>;
}

/** It has both a reply and an error if only a part of the reply could be read. */
interface Exchange {
  request: PassRequest;
  reply?: PassReply;
  error?: ModelError;
  tokens: number;
  cachedTokens?: number;
  startedAt: number;
  endedAt: number;
}

const NAMED_FILES = 10;
const NAMED_DELETIONS = 50;
/** In fewer tokens, the instructions leave no room for code. */
const SMALLEST_WINDOW = 1500;

/** Has each pass read the files that it needs. */
export async function runPasses(runner: PassRunner, input: FirstLookInput): Promise<FirstLook> {
  const { passes, sections, files, head } = input;
  const exchanges = await readToFit(runner, input);
  const admitted = await Promise.all(
    exchanges.flatMap(({ request, reply }) =>
      (reply?.findings ?? []).map(async (finding) =>
        admit(await withBrokenCode(finding, head), authorOf(finding, request), files),
      ),
    ),
  );
  const diagnostics = admitted.filter((diagnostic) => diagnostic !== undefined);
  return {
    outcomes: passes.map((pass) => outcomeOf(pass, exchanges, sections)),
    diagnostics,
    dropped: exchanges.reduce((sum, { reply }) => sum + (reply?.malformed ?? 0), admitted.length - diagnostics.length),
    unfinished: new Set(exchanges.flatMap(({ error, request }) => (error ? pathsOf(request.sections) : []))),
  };
}

/** What the server refuses as too long is split again for its window, for as long as that shrinks. */
async function readToFit(runner: PassRunner, input: FirstLookInput): Promise<Exchange[]> {
  const { window } = runner;
  const exchanges = await read(runner, input);
  if (runner.window === window || runner.window < SMALLEST_WINDOW) return exchanges;

  const isRefused = ({ error }: Exchange): boolean => error instanceof ContextTooSmall;
  const unread = exchanges
    .filter(isRefused)
    .flatMap(({ request }) => request.sections.map((section) => ({ section, passes: request.passes })));
  const sections = [...groupBy(unread, ({ section }) => section)].map(([section, refusals]) => ({
    ...section,
    readers: new Map([...section.readers].filter(([pass]) => refusals.some(({ passes }) => passes.includes(pass)))),
  }));
  // A refused request still counts for what it cost.
  const settled = exchanges.map(
    (exchange): Exchange =>
      isRefused(exchange)
        ? { ...exchange, error: undefined, reply: { findings: [], malformed: 0, unreadSerious: 0 } }
        : exchange,
  );
  return [...settled, ...(await readToFit(runner, { ...input, sections }))];
}

async function read(runner: PassRunner, input: FirstLookInput): Promise<Exchange[]> {
  const deletions = input.deleted
    .slice(0, NAMED_DELETIONS)
    .map((path) => `### ${path} (deleted)\n\n`)
    .join('');
  const parts = [];
  for (const sections of groupIntoParts(input.sections, runner.diffBytes))
    parts.push({ sections, deletions, context: await input.contextOf(pathsOf(sections)) });

  const errors = new Map<Pass | undefined, Answer['error']>();
  return runner.inTurn(requestsFor(parts, input.passes, input.depth), async (request): Promise<Exchange> => {
    const { passes, prefix, prompt, diff } = request;
    const startedAt = performance.now();
    // A provider that failed after its retries is not made to fail for every further part.
    const error = errors.get(passes[0]);
    const answer = error
      ? { error, tokens: 0 }
      : await runner.ask({ system: REVIEW_SYSTEM, prefix, prompt }, [prompt, diff], readFindings);
    if (answer.error) errors.set(passes[0], answer.error);
    return {
      ...answer,
      error: answer.error ?? unreadError(answer.reply),
      request,
      startedAt,
      endedAt: performance.now(),
    };
  });
}

const pathsOf = (sections: readonly Section[]): string[] => [...new Set(sections.map(({ path }) => path))];

/** A quick review names the pass of each finding. Failing that, it goes to the first pass that needs its file. */
function authorOf({ pass: named, file }: ReplyEntry, { passes, sections }: PassRequest): string {
  const readers = sections.find(({ path }) => path === file)?.readers;
  const wanted = named?.replace(/^model\//, '').replace(/[\s_]+/g, '-');
  const pass = passes.find(({ name }) => name === wanted) ?? passes.find((one) => readers?.has(one)) ?? passes[0];
  return (pass as Pass).name;
}

function outcomeOf(pass: Pass, all: readonly Exchange[], sections: readonly Section[]): CheckOutcome {
  const id = passId(pass);
  const isNeeded = ({ readers }: Section): boolean => readers.has(pass);
  if (sections.length > 0 && !sections.some(isNeeded)) return { id, status: 'skipped', reason: NO_FILE_OF_ITS_KIND };

  const exchanges = all.filter(({ request }) => request.passes.includes(pass));
  const pathsWhere = (matches: (exchange: Exchange) => unknown): string[] =>
    pathsOf(exchanges.filter(matches).flatMap(({ request }) => request.sections.filter(isNeeded)));
  const pastCap = pathsWhere(({ error }) => error instanceof OverBudget);
  const failed = pathsWhere(({ error }) => error && !(error instanceof OverBudget));
  // This includes the files that an earlier review read, whose findings are carried over.
  const whole: Coverage = { read: pathsOf(sections.filter(isNeeded)) };
  // The tokens of a shared conversation are counted once, under its first pass.
  const paid = exchanges.filter(({ request }) => request.passes[0] === pass);
  const times = exchanges.flatMap(({ startedAt, endedAt }) => [startedAt, endedAt]);
  const outcome = {
    id,
    durationMs: times.length && Math.round(Math.max(...times) - Math.min(...times)),
    ...costOf(paid),
    coverage: withStatus(withStatus(whole, 'past-cap', pastCap), 'failed', failed),
  };
  const error = exchanges.find((exchange) => exchange.error)?.error;
  if (!error) return { ...outcome, status: 'ran' };
  const leftOut = nameFiles(
    pathsWhere((exchange) => exchange.error),
    NAMED_FILES,
  );
  const isPartial = error instanceof OverBudget || exchanges.length > 1;
  return { ...outcome, status: 'failed', reason: error.message + (isPartial ? `; left out: ${leftOut}` : '') };
}

/** Adds to the description the unchanged code that the change breaks, if there is such a line. */
async function withBrokenCode(finding: ReplyEntry, head: Snapshot): Promise<ReplyEntry> {
  const { breaks, description } = finding;
  if (!breaks || !(await head.paths()).includes(breaks.file)) return finding;
  const location = `${breaks.file}:${breaks.line}`;
  const exists = breaks.line <= ((await head.text(breaks.file))?.split('\n').length ?? 0);
  return exists && !description.includes(location)
    ? { ...finding, description: `${description} It breaks \`${location}\`.` }
    : finding;
}
