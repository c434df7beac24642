import * as z from 'zod';
import { flag, lastJsonObject, type Tool } from './tool.ts';

const count = z.number().catch(0);

const resultSchema = z.object({
  result: z.string(),
  session_id: z.string().optional(),
  // `subtype` is "success" for a failure too: https://github.com/anthropics/claude-code/issues/79500
  is_error: z.boolean().optional(),
  api_error_status: z.number().nullish(),
  usage: z
    .object({
      input_tokens: count,
      cache_creation_input_tokens: count,
      cache_read_input_tokens: count,
      output_tokens: count,
    })
    .optional(),
});

const failureSchema = z.object({
  is_error: z.literal(true),
  subtype: z.string(),
  errors: z.string().array().catch([]),
});

export const claude: Tool = {
  npmPackage: '@anthropic-ai/claude-code',
  keyVariable: () => 'ANTHROPIC_API_KEY',
  inherits: (name, _call, env) =>
    /^(?:ANTHROPIC_\w+|CLAUDE_CONFIG_DIR|CLAUDE_CODE_(?:OAUTH_TOKEN|USE_BEDROCK|USE_VERTEX))$/.test(name) ||
    (!!env.CLAUDE_CODE_USE_BEDROCK && name.startsWith('AWS_')) ||
    (!!env.CLAUDE_CODE_USE_VERTEX && /^(?:CLOUD_ML_REGION|GOOGLE_APPLICATION_CREDENTIALS)$/.test(name)),
  env: {
    // Even with no tools, `@path` in a question would send that file.
    CLAUDE_CODE_DISABLE_ATTACHMENTS: '1',
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
    // By default it retries a refused key for minutes, so our time-out would hide the cause.
    CLAUDE_CODE_MAX_RETRIES: '2',
    DISABLE_AUTOUPDATER: '1',
  },

  args: ({ model, reasoning, sessionId, isOneOff }) => [
    ...['-p', '--output-format', 'json', '--safe-mode', '--restricted', '--strict-mcp-config'],
    ...['--setting-sources', '', '--disable-slash-commands', '--permission-mode', 'dontAsk'],
    // `--allowedTools` would not do, because it only approves tools in advance and leaves the shell available.
    ...['--tools', ''],
    ...flag('--model', model),
    ...flag('--effort', reasoning),
    ...flag('--resume', sessionId),
    ...(isOneOff ? ['--no-session-persistence'] : []),
  ],

  read({ stdout }) {
    const reply = lastJsonObject(resultSchema, stdout);
    if (!reply) {
      const failure = lastJsonObject(failureSchema, stdout);
      return failure && { error: failure.errors.join('; ') || failure.subtype };
    }
    const { result, usage } = reply;
    if (reply.is_error) return { error: result, status: reply.api_error_status };
    const tokens = usage && {
      input: usage.input_tokens + usage.cache_creation_input_tokens + usage.cache_read_input_tokens,
      output: usage.output_tokens,
    };
    return { answer: result, sessionId: reply.session_id, tokens };
  },
};
