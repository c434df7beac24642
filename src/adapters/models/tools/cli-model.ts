import PQueue from 'p-queue';
import * as z from 'zod';
import { UserError } from '../../../core/errors.ts';
import { metered } from '../budget.ts';
import { jsonCandidates } from '../json-candidates.ts';
import { estimateTokens, type Model, ModelError, type ModelRequest, type ModelTool } from '../model.ts';
import { readCallLimits } from '../settings.ts';
import { askTool, type ToolRequest } from './ask.ts';
import { modelForEffort } from './efforts.ts';
import { installCommand, locate, toolNamed } from './registry.ts';

/** This is low because each call starts a program that takes hundreds of megabytes. */
const DEFAULT_CONCURRENCY = '3';

const toolCallSchema = z.object({ tool: z.string(), input: z.unknown() });

/** `cli/TOOL` or `cli/TOOL/MODEL`: one of the command-line tools as the review model. */
export function cliModel(name: string, env: NodeJS.ProcessEnv): Model {
  const [, toolName = '', ...modelId] = name.split('/');
  const tool = toolNamed(toolName);
  if (!locate(tool, env)) throw new UserError(`${name} needs ${tool} on the PATH. Install it: ${installCommand(tool)}`);
  const { timeoutMs, concurrency, contextTokens } = readCallLimits({
    ...env,
    PROOFMARK_MODEL_CONCURRENCY: env.PROOFMARK_MODEL_CONCURRENCY || DEFAULT_CONCURRENCY,
  });
  const setting = modelForEffort(tool, 'medium');
  const call = { ...setting, model: modelId.join('/') || setting.model, tool, timeoutMs, isOneOff: true };
  const queue = new PQueue({ concurrency });
  return {
    name,
    contextTokens,
    ask: (request) => queue.add(async () => ({ text: await runToolLoop(request, call, env), isCutOff: false })),
  };
}

/** The program's own tools are off. Ours are described in the prompt, so that it reads only what an API model could. */
async function runToolLoop(
  request: ModelRequest,
  call: Omit<ToolRequest, 'prompt'>,
  env: NodeJS.ProcessEnv,
): Promise<string> {
  const { system, prefix, tools = {}, maxSteps = 1, meters = [] } = request;
  const offered = new Map(maxSteps > 1 ? Object.entries(tools) : []);
  const transcript = [system, describeTools(offered), prefix, request.prompt].filter(Boolean);
  for (let step = 1; ; step++) {
    const prompt = transcript.join('\n\n');
    const { text, tokens } = await metered(
      meters,
      estimateTokens(prompt),
      () => askTool({ ...call, prompt }, env).catch(throwAsModelError),
      ({ tokens, text }) => (tokens ? tokens.input + tokens.output : estimateTokens(prompt + text)),
    );
    if (step === 1) request.onStart?.();
    if (tokens) request.onUsage?.({ input: tokens.input, cached: 0, output: tokens.output });
    const wanted = toolCallSchema.safeParse(jsonCandidates(text)[0]).data;
    if (!wanted || offered.size === 0 || step >= maxSteps) return text;
    const chosen = offered.get(wanted.tool);
    const input = chosen?.input.safeParse(wanted.input);
    const result =
      chosen && input?.success ? await chosen.run(input.data) : 'There is no such tool, or its input is wrong.';
    transcript.push(`## You called ${JSON.stringify(wanted)}\n${result}`);
    if (step === maxSteps - 1) transcript.push('You can use no more tools. Give your answer now.');
  }
}

function describeTools(tools: ReadonlyMap<string, ModelTool>): string {
  if (tools.size === 0) return '';
  return [
    'To use a tool before you answer, reply with {"tool": "NAME", "input": {…}} and nothing else. The tools:',
    ...[...tools].map(
      ([name, { description, input }]) =>
        `- ${name}: ${description} Input: ${JSON.stringify(z.toJSONSchema(input).properties)}`,
    ),
  ].join('\n');
}

function throwAsModelError(error: unknown): never {
  throw error instanceof UserError ? new ModelError(error.message.replace(/\.?\n/g, '. ').replace(/\.$/, '')) : error;
}
