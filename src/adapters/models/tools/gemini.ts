import * as z from 'zod';
import { flag, lastJsonObject, type Tool } from './tool.ts';

const modelStats = z.object({ tokens: z.object({ prompt: z.number(), total: z.number() }) });

const replySchema = z.object({
  response: z.string(),
  session_id: z.string().optional(),
  stats: z
    .object({ models: z.record(z.string(), modelStats) })
    .optional()
    .catch(undefined),
});

const failureSchema = z.object({
  error: z.object({ message: z.string(), code: z.number().optional().catch(undefined) }),
});

export const gemini: Tool = {
  npmPackage: '@google/gemini-cli',
  keyVariable: () => 'GEMINI_API_KEY',
  inherits: (name) =>
    /^(?:GEMINI_(?:API_KEY|CLI_HOME)|GOOGLE_(?:API_KEY|GEMINI_BASE_URL|APPLICATION_CREDENTIALS|CLOUD_\w+|GENAI_\w+))$/.test(
      name,
    ),
  // A policy denies every tool, because `--approval-mode plan` still offers tools that write.
  policy: '[[rule]]\ntoolName = "*"\ndecision = "deny"\npriority = 999\n',

  args: ({ model, sessionId }, { policyPath }) => [
    ...['-o', 'json', '--skip-trust', '-e', 'none', '--allowed-mcp-server-names', 'none', '--policy', policyPath],
    ...flag('-m', model),
    ...flag('--resume', sessionId),
  ],

  read({ stdout, stderr }) {
    const reply = lastJsonObject(replySchema, stdout);
    if (!reply?.response) {
      const failure = lastJsonObject(failureSchema, stdout) ?? lastJsonObject(failureSchema, stderr);
      if (failure) return { error: failure.error.message, status: failure.error.code };
    }
    if (!reply) return undefined;
    const tokens =
      reply.stats &&
      Object.values(reply.stats.models).reduce(
        (sum, { tokens: { prompt, total } }) => ({ input: sum.input + prompt, output: sum.output + total - prompt }),
        { input: 0, output: 0 },
      );
    return { answer: reply.response, sessionId: reply.session_id, tokens };
  },
};
