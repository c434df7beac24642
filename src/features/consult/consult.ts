import { askTool } from '../../adapters/models/tools/ask.ts';
import { settingFor } from '../../adapters/models/tools/efforts.ts';
import type { Effort, EffortOverrides, ToolName } from '../../core/config/consult.ts';
import { messageOf, UserError } from '../../core/errors.ts';
import { type Conversation, Conversations } from './conversations.ts';

export interface Consultation {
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
export interface Opinion {
  tool: ToolName;
  model: string;
  effort: Effort;
  duration_ms: number;
  response: string;
  session_id: string | null;
  continuable: boolean;
}

export type Outcome = Opinion | { tool: ToolName; error: string };

/** Asks each tool side by side. One that fails does not lose the others' answers. */
export async function consult(consultation: Consultation): Promise<Outcome[]> {
  const { resume, model, warn } = consultation;
  const conversations = new Conversations(consultation.project, consultation.env);
  const saved = (await conversations.all()).filter(({ sessionId }) => resume === true || sessionId === resume);
  const latest = saved.filter(({ askedAt }) => askedAt === saved[0]?.askedAt).map(({ tool }) => tool);
  const tools = consultation.tools ?? (latest.length > 0 ? latest : [await consultation.chooseTool()]);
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
        const opinion = await askOne(consultation, tool, earlier);
        const { session_id: sessionId, effort } = opinion;
        if (sessionId) {
          await conversations
            .save({ tool, model: opinion.model, effort, sessionId, askedAt })
            .catch((error: unknown) => warn(`The conversation was not saved: ${messageOf(error)}`));
        }
        return opinion;
      } catch (error) {
        return { tool, error: messageOf(error) };
      }
    }),
  );
}

async function askOne(consultation: Consultation, tool: ToolName, earlier?: Conversation): Promise<Opinion> {
  const { prompt, resume, timeoutMs, warn } = consultation;
  const effort = consultation.effort ?? earlier?.effort ?? 'medium';
  const setting = settingFor(tool, effort, consultation.overrides);
  const model = consultation.model ?? (earlier?.effort === effort ? earlier.model : setting.model);
  const sessionId = typeof resume === 'string' ? resume : earlier?.sessionId;

  const startedAt = performance.now();
  const answer = await askTool({ ...setting, tool, model, sessionId, prompt, timeoutMs }, consultation.env);
  if (answer.isRaw) warn(`The output of ${tool} did not parse, so it is given raw.`);
  if (answer.isRedacted) warn(`Secrets were redacted from the answer of ${tool}.`);
  return {
    tool,
    model,
    effort,
    duration_ms: Math.round(performance.now() - startedAt),
    response: answer.text,
    session_id: answer.sessionId ?? null,
    continuable: answer.sessionId !== undefined,
  };
}
