import * as z from 'zod';
import { flag, jsonLines, type Tool } from './tool.ts';

const eventSchema = z.union([
  z.object({ type: z.literal('assistant.message'), data: z.object({ content: z.string() }) }),
  z.object({
    type: z.literal('session.error'),
    data: z.object({ message: z.string(), statusCode: z.number().optional() }),
  }),
  z.object({ type: z.literal('result'), sessionId: z.string().optional(), exitCode: z.number().default(0) }),
]);

export const copilot: Tool = {
  npmPackage: '@github/copilot',
  keyVariable: () => 'COPILOT_GITHUB_TOKEN',
  // It would also sign in with `GITHUB_TOKEN` or `GH_TOKEN`, which were given to us for something else.
  inherits: (name) => /^COPILOT_(?:GITHUB_TOKEN|PROVIDER_\w+|OFFLINE|HOME|GH_HOST)$/.test(name),

  // `-p -` is left out because it loses the question. The tools are `none` because an empty list enables them all.
  args: ({ model, reasoning, sessionId }) => [
    ...['--output-format', 'json', '--available-tools=none', '--no-custom-instructions', '--disable-builtin-mcps'],
    ...['--no-ask-user', '--no-auto-update', '--no-remote-export'],
    ...flag('--model', model),
    ...flag('--reasoning-effort', reasoning),
    ...(sessionId ? [`--resume=${sessionId}`] : []),
  ],

  read({ stdout }) {
    const events = jsonLines(eventSchema, stdout);
    const result = events.findLast((event) => event.type === 'result');
    const message = events.findLast((event) => event.type === 'assistant.message');
    const failure = events.findLast((event) => event.type === 'session.error')?.data;
    if (failure && (result?.exitCode !== 0 || !message)) return { error: failure.message, status: failure.statusCode };
    return (result ?? message) && { answer: message?.data.content ?? '', sessionId: result?.sessionId };
  },
};
