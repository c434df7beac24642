import { askTool } from '../../adapters/models/tools/ask.ts';
import { modelForEffort } from '../../adapters/models/tools/efforts.ts';
import type { Effort, EffortOverrides, ToolName } from '../../core/config/consult.ts';
import { messageOf, UserError } from '../../core/errors.ts';
import { type Conversation, Conversations } from './conversations.ts';

export interface ConsultOptions {
  project: string;
  prompt: string;
  tools?: ToolName[];
  effort?: Effort;
  model?: string;
  /** A conversation's id, or true for the last one. */
  resume?: string | true;
  timeoutMs: number;
  overrides: EffortOverrides;
  env: NodeJS.ProcessEnv;
  /** Asked when neither `tools` nor a saved conversation names one. */
  chooseTool(): Promise<ToolName>;
  warn(message: string): void;
}

/** Scripts depend on these names. */
export interface Answer {
  tool: ToolName;
  model: string;
  effort: Effort;
  duration_ms: number;
  response: string;
  session_id: string | null;
  continuable: boolean;
}

export type Outcome = Answer | { tool: ToolName; error: string };

/** Asks each tool side by side. One that fails does not lose the others' answers. */
export async function consult(options: ConsultOptions): Promise<Outcome[]> {
  const { resume, model, warn } = options;
  const conversations = new Conversations(options.project, options.env);
  const saved = (await conversations.all()).filter(({ sessionId }) => resume === true || sessionId === resume);
  const latest = saved.filter(({ askedAt }) => askedAt === saved[0]?.askedAt).map(({ tool }) => tool);
  const tools = options.tools ?? (latest.length > 0 ? latest : [await options.chooseTool()]);
  if (tools.length > 1 && (model || typeof resume === 'string')) {
    throw new UserError(
      `${model ? 'A model' : 'A conversation id'} belongs to one tool, and ${tools.length} are asked.`,
    );
  }

  const askedAt = Date.now();
  return Promise.all(
    tools.map(async (tool): Promise<Outcome> => {
      const earlier = saved.find((conversation) => conversation.tool === tool);
      if (resume === true && !earlier) warn(`No conversation with ${tool} is saved for this project. Starting afresh.`);
      try {
        const answer = await askOne(options, tool, earlier);
        const { session_id: sessionId, effort } = answer;
        if (sessionId) {
          await conversations
            .save({ tool, model: answer.model, effort, sessionId, askedAt })
            .catch((error: unknown) => warn(`The conversation was not saved: ${messageOf(error)}`));
        }
        return answer;
      } catch (error) {
        return { tool, error: messageOf(error) };
      }
    }),
  );
}

async function askOne(options: ConsultOptions, tool: ToolName, earlier?: Conversation): Promise<Answer> {
  const { prompt, resume, timeoutMs, warn } = options;
  const effort = options.effort ?? earlier?.effort ?? 'medium';
  const setting = modelForEffort(tool, effort, options.overrides);
  const model = options.model ?? (earlier?.effort === effort ? earlier.model : setting.model);
  const sessionId = typeof resume === 'string' ? resume : earlier?.sessionId;

  const startedAt = performance.now();
  const reply = await askTool({ ...setting, tool, model, sessionId, prompt, timeoutMs }, options.env);
  if (reply.isRaw) warn(`The output of ${tool} did not parse, so it is given raw.`);
  if (reply.isRedacted) warn(`Secrets were redacted from the answer of ${tool}.`);
  return {
    tool,
    model,
    effort,
    duration_ms: Math.round(performance.now() - startedAt),
    response: reply.text,
    session_id: reply.sessionId ?? null,
    continuable: reply.sessionId !== undefined,
  };
}
