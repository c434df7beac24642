import * as z from 'zod';
import { flag, jsonLines, type Tool, type ToolCall } from './tool.ts';

const sessionID = z.string().optional();

const eventSchema = z.union([
  z.object({ type: z.literal('text'), sessionID, part: z.object({ text: z.string() }) }),
  z.object({
    type: z.literal('step_finish'),
    sessionID,
    part: z.object({ tokens: z.object({ total: z.number(), output: z.number() }).optional().catch(undefined) }),
  }),
  z.object({
    type: z.literal('error'),
    sessionID,
    error: z.object({
      name: z.string().default('error'),
      data: z.object({ message: z.string(), statusCode: z.number() }).partial().optional(),
    }),
  }),
]);

/** The start of the variables of the provider that `provider/model` names. */
function variablePrefix({ model }: ToolCall): string {
  const provider = (model.split('/')[0] ?? '').toUpperCase().replaceAll('-', '_');
  return provider === 'GOOGLE' ? 'GOOGLE_GENERATIVE_AI' : provider;
}

export const opencode: Tool = {
  npmPackage: 'opencode-ai',
  keyVariable: (call) => `${variablePrefix(call)}_API_KEY`,
  inherits: (name, call) => ['API_KEY', 'BASE_URL'].some((suffix) => name === `${variablePrefix(call)}_${suffix}`),
  env: {
    OPENCODE_DISABLE_PROJECT_CONFIG: '1',
    OPENCODE_DISABLE_CLAUDE_CODE: '1',
    OPENCODE_DISABLE_AUTOUPDATE: '1',
    OPENCODE_DISABLE_MODELS_FETCH: '1',
    OPENCODE_CONFIG_CONTENT: JSON.stringify({ permission: { '*': 'deny' }, share: 'disabled' }),
  },

  args: ({ model, reasoning, sessionId }) => [
    // Without a title, it makes a second paid call to generate one.
    ...['run', '--pure', '--format', 'json', '--title', 'consult'],
    ...flag('-m', model),
    ...flag('--variant', reasoning),
    ...flag('--session', sessionId),
  ],

  read({ stdout }) {
    const events = jsonLines(eventSchema, stdout);
    const last = events.at(-1);
    if (!last) return undefined;
    if (last.type === 'error') {
      return { error: last.error.data?.message ?? last.error.name, status: last.error.data?.statusCode };
    }
    const used = events.findLast((event) => event.type === 'step_finish')?.part.tokens;
    return {
      answer: events.flatMap((event) => (event.type === 'text' ? event.part.text : [])).join('\n'),
      sessionId: last.sessionID,
      tokens: used && { input: used.total - used.output, output: used.output },
    };
  },
};
