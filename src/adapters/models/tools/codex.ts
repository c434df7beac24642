import * as z from 'zod';
import { checkedUrl } from '../../../core/urls.ts';
import { flag, jsonLines, type Tool } from './tool.ts';

const eventSchema = z.union([
  z.object({ type: z.literal('thread.started'), thread_id: z.string() }),
  z.object({
    type: z.literal('item.completed'),
    item: z.object({ type: z.literal('agent_message'), text: z.string() }),
  }),
  z.object({
    type: z.literal('turn.completed'),
    usage: z.object({ input_tokens: z.number(), output_tokens: z.number() }).optional().catch(undefined),
  }),
  z.object({ type: z.literal('turn.failed'), error: z.object({ message: z.string() }) }),
]);

// Codex has no single switch for its tools, and its patch tool stays available. The read-only sandbox blocks
// that tool, and approvals are off so that nothing can lift the block.
const SETTINGS = [
  'sandbox_mode=read-only',
  'approval_policy=never',
  'project_doc_max_bytes=0',
  'web_search=disabled',
  'agents.enabled=false',
];
const NO_REPORTING = ['analytics.enabled=false', 'check_for_update_on_startup=false'];
const FEATURES = 'shell_tool unified_exec hooks apps plugins view_image image_generation multi_agent goals'.split(' ');

/** Codex ignores `OPENAI_BASE_URL`, so it gets a provider instead: https://github.com/openai/codex/issues/16719 */
function providerSettings(env: NodeJS.ProcessEnv): string[] {
  if (!env.OPENAI_BASE_URL) return [];
  const url = JSON.stringify(checkedUrl('OPENAI_BASE_URL', env.OPENAI_BASE_URL));
  const key = env.OPENAI_API_KEY && !env.CODEX_API_KEY ? 'OPENAI_API_KEY' : 'CODEX_API_KEY';
  const provider = `{name="proofmark",base_url=${url},env_key="${key}",wire_api="responses"}`;
  return ['model_provider=proofmark', `model_providers.proofmark=${provider}`];
}

export const codex: Tool = {
  npmPackage: '@openai/codex',
  keyVariable: () => 'CODEX_API_KEY',
  inherits: (name) => /^(?:CODEX_(?:API_KEY|HOME)|OPENAI_API_KEY)$/.test(name),

  args({ model, reasoning, sessionId, isOneOff }, { env }) {
    const effort = reasoning ? [`model_reasoning_effort=${reasoning}`] : [];
    return [
      ...(sessionId ? ['exec', 'resume'] : ['exec']),
      ...['--json', '--skip-git-repo-check', '--ignore-user-config', '--ignore-rules'],
      ...[...SETTINGS, ...NO_REPORTING, ...providerSettings(env), ...effort].flatMap((setting) => ['-c', setting]),
      ...FEATURES.flatMap((feature) => ['--disable', feature]),
      ...flag('-m', model),
      ...(isOneOff ? ['--ephemeral'] : []),
      ...(sessionId ? [sessionId, '-'] : ['-']),
    ];
  },

  // Runs that succeed have `error` events too, so only the closing event counts.
  read({ stdout }) {
    const events = jsonLines(eventSchema, stdout);
    const closing = events.findLast((event) => event.type === 'turn.completed' || event.type === 'turn.failed');
    if (!closing) return undefined;
    if (closing.type === 'turn.failed') return { error: closing.error.message };
    return {
      answer: events.findLast((event) => event.type === 'item.completed')?.item.text ?? '',
      sessionId: events.find((event) => event.type === 'thread.started')?.thread_id,
      tokens: closing.usage && { input: closing.usage.input_tokens, output: closing.usage.output_tokens },
    };
  },
};
