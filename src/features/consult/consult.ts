import { projectRoot } from '../../adapters/git/work-tree.ts';
import { askTool } from '../../adapters/models/tools/ask.ts';
import { modelForEffort } from '../../adapters/models/tools/efforts.ts';
import { installCommand, installedTools, toolNamed } from '../../adapters/models/tools/registry.ts';
import type { Effort, ToolName } from '../../core/config/consult.ts';
import { TOOL_NAMES } from '../../core/config/consult.ts';
import { messageOf, UserError } from '../../core/errors.ts';
import { printable } from '../../render/escape.ts';
import { loadLocalChange } from '../../review/local/change.ts';
import { loadLocalConfig } from '../../review/local/config.ts';
import type { Context } from './context.ts';
import { diffContext, fileContext, promptWith } from './context.ts';
import { readConversations, saveConversation } from './conversations.ts';
import type { Resume } from './question.ts';
import { readQuestion, separateId } from './question.ts';

export interface ConsultOptions {
  config?: string;
  tool?: string;
  effort?: Effort;
  model?: string;
  context: string;
  continue?: Resume;
  /** In seconds. */
  timeout: number;
}

interface ConsultUi {
  pickTool(installed: ToolName[]): Promise<ToolName | undefined>;
  warn(message: string): void;
}

/** Scripts depend on these field names. */
interface Answer {
  tool: ToolName;
  model: string;
  effort: Effort;
  duration_ms: number;
  response: string;
  session_id: string | null;
  continuable: boolean;
}

type Result = Answer | { tool: ToolName; error: string };

/** Asks the tools side by side. With several tools, a failure is returned so that the other answers are kept. */
export async function consult(words: string[], options: ConsultOptions, ui: ConsultUi): Promise<Result[]> {
  const { resume, asked } = separateId(options.continue, words);
  const question = await readQuestion(asked);
  const root = await projectRoot(process.cwd());
  const config = await loadLocalConfig(root, options.config);
  const prompt = promptWith(question, await readContext(root, options, ui));
  const named = options.tool === undefined ? undefined : [...new Set(options.tool.split(',').map(toolNamed))];

  const saved = (await readConversations(root)).filter(({ sessionId }) => resume === true || sessionId === resume);
  const latest = saved.filter(({ askedAt }) => askedAt === saved[0]?.askedAt).map(({ tool }) => tool);
  const tools = named ?? (latest.length > 0 ? latest : [await chooseTool(ui)]);
  if (tools.length > 1 && (options.model || typeof resume === 'string')) {
    const what = options.model ? 'A model' : 'A conversation id';
    throw new UserError(`${what} belongs to one tool, and ${tools.length} are asked.`);
  }

  const askedAt = Date.now();
  const { warn } = ui;
  const ask = async (tool: ToolName): Promise<Answer> => {
    const earlier = saved.find((conversation) => conversation.tool === tool);
    if (resume === true && !earlier) warn(`No conversation with ${tool} is saved for this project. Starting afresh.`);
    const effort = options.effort ?? earlier?.effort ?? 'medium';
    const choice = modelForEffort(tool, effort, config.consult);
    const model = options.model ?? (earlier?.effort === effort ? earlier.model : choice.model);
    const resumed = typeof resume === 'string' ? resume : earlier?.sessionId;
    const request = { ...choice, tool, model, sessionId: resumed, prompt, timeoutMs: options.timeout * 1000 };

    const startedAt = performance.now();
    const { text, sessionId, isRaw, isRedacted } = await askTool(request, process.env);
    const duration_ms = Math.round(performance.now() - startedAt);
    if (isRaw) warn(`The output of ${tool} did not parse, so it is given raw.`);
    if (isRedacted) warn(`Secrets were redacted from the answer of ${tool}.`);
    if (sessionId) {
      await saveConversation(root, { tool, model, effort, sessionId, askedAt }).catch((error: unknown) =>
        warn(`The conversation was not saved: ${messageOf(error)}`),
      );
    }
    return {
      tool,
      model,
      effort,
      duration_ms,
      response: text,
      session_id: sessionId ?? null,
      continuable: !!sessionId,
    };
  };
  const results = await Promise.all(
    tools.map((tool) => ask(tool).catch((error) => ({ tool, error: messageOf(error) }))),
  );
  if (results.length === 1 && results[0] && 'error' in results[0]) throw new UserError(results[0].error);
  return results;
}

async function readContext(
  root: string,
  { context, config }: ConsultOptions,
  { warn }: ConsultUi,
): Promise<Context | undefined> {
  if (context === 'none') return undefined;
  if (/^file=./.test(context)) return fileContext(root, process.cwd(), context.slice('file='.length));
  if (context !== 'diff') throw new UserError(`--context takes diff, file=PATH or none, not "${context}".`);
  const diff = await diffContext((await loadLocalChange({ config })).change);
  if (diff.omission) warn(diff.omission);
  else if (!diff.text) warn('Nothing changed, so the question goes without a diff.');
  return diff.text ? diff : undefined;
}

async function chooseTool({ pickTool }: ConsultUi): Promise<ToolName> {
  const installed = installedTools(process.env);
  if (installed.length === 0) {
    const commands = TOOL_NAMES.map((tool) => `  ${tool}: ${installCommand(tool)}`);
    throw new UserError(['No AI tool is installed. Install one:', ...commands].join('\n'));
  }
  const chosen = installed.length === 1 ? installed[0] : await pickTool(installed);
  if (!chosen) throw new UserError(`Choose with --tool. Installed: ${installed.join(', ')}.`);
  return chosen;
}

export function answersText(results: readonly Result[]): string {
  const sections = results.map((result) => {
    if ('error' in result) return `## ${result.tool}\n\n${result.error}\n`;
    const { tool, model, effort, duration_ms, response, session_id } = result;
    const conversation = session_id ? `, conversation ${session_id}` : '';
    return `## ${tool} (${model}, ${effort} effort, ${(duration_ms / 1000).toFixed(1)} s${conversation})\n\n${response}\n`;
  });
  return printable(sections.join('\n'));
}
