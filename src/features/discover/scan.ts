import { TokenBudget, withMeter } from '../../adapters/models/budget.ts';
import { BYTES_PER_TOKEN, ModelError } from '../../adapters/models/model.ts';
import type { Change } from '../../core/change.ts';
import { isScript } from '../../core/classify.ts';
import { nameFiles, paragraphs } from '../../core/words.ts';
import { plainExcerpt } from '../../review/model/excerpt.ts';
import { type FileExcerpt, type Part, packParts } from '../../review/model/parts.ts';
import { untrusted } from '../../review/model/prompts.ts';
import { buildDiscovery, type Discovery, type DiscoveryContext, type Step } from './discovery.ts';
import type { DiscoveryFinding } from './finding.ts';
import { ModelSearch } from './model-search.ts';
import { PERSPECTIVES, type Perspective } from './perspectives.ts';
import type { Research } from './research.ts';
import { hasRules, scanByRules } from './rule-scan.ts';

interface ModelInput {
  search: ModelSearch;
  parts: Part[];
}

/** Looks at the target from each perspective, side by side: with the rules, and with the model if there is one. */
export async function scan(
  target: Change,
  perspectives: readonly Perspective[],
  context: DiscoveryContext,
  research: readonly Research[] = [],
): Promise<Discovery> {
  const startedAt = performance.now();
  const canRun = (name: Perspective): boolean => Boolean(context.model) || hasRules(name);
  for (const name of perspectives.filter(canRun)) await context.onStep?.({ name, status: 'in_progress', findings: 0 });
  const [rules, modelInput] = await Promise.all([
    scanByRules(target, perspectives, context),
    prepareModelInput(target, perspectives.length, context),
  ]);

  const runPerspective = async (name: Perspective): Promise<{ step: Step; findings: DiscoveryFinding[] }> => {
    const byModel = modelInput && (await scanByModel(modelInput, name, research));
    const findings = [
      ...rules.findings.filter(({ perspectives }) => perspectives[0] === name),
      ...(byModel?.findings ?? []),
    ];
    const failure = [rules.failures.get(name), byModel?.failure].filter(Boolean).join('; ');
    let outcome: Pick<Step, 'status' | 'reason'> = failure
      ? { status: 'failed', reason: failure }
      : { status: 'completed' };
    if (!canRun(name)) outcome = { status: 'skipped', reason: 'it needs a model (PROOFMARK_MODEL)' };
    const open = findings.filter(({ status }) => status === 'open').length;
    const step = { name, ...outcome, findings: open, durationMs: Math.round(performance.now() - startedAt) };
    await context.onStep?.(step);
    return { step, findings };
  };
  const results = await Promise.all(perspectives.map(runPerspective));
  const steps = results.map(({ step }) => step);
  const findings = results.flatMap((result) => result.findings);
  return buildDiscovery(target, findings, { steps, notes: rules.notes, dropped: modelInput?.search.dropped });
}

/** Packs the files into requests, source first, and no more of them than the budget could pay for. */
async function prepareModelInput(
  target: Change,
  readers: number,
  context: DiscoveryContext,
): Promise<ModelInput | undefined> {
  const { model, config, tokenLimit } = context;
  if (!model) return undefined;
  const search = new ModelSearch(withMeter(model, new TokenBudget(tokenLimit)), target, config, target.head);
  const isSource = (path: string): number => Number(isScript(path, 'text'));
  const excerpts: FileExcerpt[] = [];
  let room = (tokenLimit * BYTES_PER_TOKEN) / readers;
  for (const path of [...search.paths].sort((a, b) => isSource(b) - isSource(a))) {
    if (room <= 0) break;
    const lines = await search.maskedLines(path);
    const text = plainExcerpt(lines, { line: 1, endLine: lines.length });
    excerpts.push({ path, heading: `### ${path}`, rows: text.split('\n') });
    room -= text.length;
  }
  const tokens = Math.min(model.contextTokens, Math.max(4000, tokenLimit / readers / 2));
  return { search, parts: packParts(excerpts, tokens * BYTES_PER_TOKEN * 0.45) };
}

/** A perspective that fails keeps what it had found, and names the files that it did not get to. */
async function scanByModel(
  { search, parts }: ModelInput,
  name: Perspective,
  research: readonly Research[],
): Promise<{ findings: DiscoveryFinding[]; failure?: string }> {
  const findings: DiscoveryFinding[] = [];
  const prompt = promptFor(name, research);
  let cause = 'the token budget of one run is spent';
  let done = 0;
  try {
    for (const { diff } of parts) {
      const prefix = `## The files\n${untrusted('files', diff)}`;
      findings.push(...(await search.run({ name, prefix, prompt })).findings);
      done++;
    }
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    cause = error.message;
  }
  const read = new Set(parts.slice(0, done).flatMap(({ paths }) => paths));
  for (const path of parts[done]?.paths ?? []) read.delete(path);
  const unread = [...search.paths].filter((path) => !read.has(path));
  if (unread.length === 0) return { findings };
  return { findings, failure: `${cause}; the model did not read ${nameFiles(unread)}` };
}

function promptFor(name: Perspective, research: readonly Research[]): string {
  const { categories, severityGuide } = PERSPECTIVES[name];
  const sources = research.find(({ perspective }) => perspective === name)?.sources ?? [];
  const background = sources.map(({ title, highlights }) => `${title}: ${highlights.join(' ')}`).join('\n');
  return paragraphs(
    `You are the ${name} reviewer. Others cover other matters. Look only for these categories: ${categories.join(', ')}. ${severityGuide}`,
    background && `## Background from the web\n${untrusted('search results', background)}`,
  );
}
