import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import * as z from 'zod';
import { networkFetch } from '../../../adapters/network/fetch.ts';
import type { NetworkSettings } from '../../../adapters/network/settings.ts';
import { messageOf } from '../../../core/errors.ts';
import { packageVersion } from '../../../core/package.ts';
import { shorten } from '../../../core/words.ts';

const GAME = 'gamemd.exe';
const CONNECT_MS = 10_000;
const CALL_MS = 60_000;

/** The server writes numbers as hexadecimal strings, some with `0x` and some without. */
const hexNumber = z
  .string()
  .regex(/^(?:0x)?[\da-f]+$/i)
  .transform((digits) => Number.parseInt(digits, 16));

const typed = z.object({ name: z.string(), type: z.string() });

/** The tools that we call, all of which only read, and the parts of their replies that we use. */
const REPLIES = {
  server_health: z.object({ module: z.string().nullish(), auto_analysis_ready: z.boolean().nullish() }),
  lookup_funcs: z.array(z.object({ fn: z.object({ addr: hexNumber }).nullish() })),
  get_bytes: z.array(z.object({ data: z.string().nullish() })),
  xrefs_to: z.array(
    z.object({
      xrefs: z.array(z.object({ addr: hexNumber, type: z.string() })).nullish(),
      error: z.string().nullish(),
    }),
  ),
  disasm: z.object({
    asm: z
      .object({
        lines: z.array(z.object({ addr: hexNumber })),
        arguments: z.array(typed).nullish(),
        stack_frame: z.array(typed.extend({ offset: hexNumber })).nullish(),
      })
      .nullish(),
    cursor: z.object({ next: z.int().optional() }).nullish(),
  }),
};

type Tool = keyof typeof REPLIES;
export type Reply<T extends Tool> = z.output<(typeof REPLIES)[T]>;

const toolResult = z.object({
  isError: z.boolean().optional(),
  structuredContent: z.record(z.string(), z.unknown()).optional(),
  content: z.array(z.object({ text: z.string().optional() })).default([]),
  _meta: z.object({ ida_mcp: z.object({ output_truncated: z.boolean().optional() }).optional() }).optional(),
});

/** A connection to ida-pro-mcp. Its errors are worded to follow the server's address. */
export class IdaClient {
  readonly #client = new Client({ name: 'proofmark', version: packageVersion() });

  /** Resolves only once the server says that the game is loaded. */
  async connect(url: string, network?: NetworkSettings): Promise<void> {
    const transport = new StreamableHTTPClientTransport(new URL(url), {
      requestInit: { redirect: 'error' },
      fetch: (address, init) => networkFetch(address, init, network),
    });
    try {
      await this.#client.connect(transport, { timeout: CONNECT_MS });
    } catch (error) {
      const cause = error instanceof Error && error.cause ? error.cause : error;
      throw new Error(`it cannot be reached (${shorten(messageOf(cause), 200)}). Start the MCP server in IDA`);
    }
    const { reply } = await this.call('server_health', {});
    if (reply.module?.toLowerCase() !== GAME) {
      const loaded = reply.module ? `\`${shorten(reply.module, 100)}\`` : 'no file';
      throw new Error(`it has ${loaded} loaded, not \`${GAME}\``);
    }
    if (reply.auto_analysis_ready === false)
      throw new Error('it is still analysing the game. Try again when it is idle');
  }

  /** A reply that `isCut` holds only the first ten items of each list. */
  async call<T extends Tool>(name: T, args: Record<string, unknown>): Promise<{ reply: Reply<T>; isCut: boolean }> {
    const { isError, structuredContent, content, _meta } = toolResult.parse(
      await this.#client.callTool({ name, arguments: args }, undefined, { timeout: CALL_MS }),
    );
    const text = content[0]?.text ?? '';
    if (isError) throw new Error(`its tool \`${name}\` failed: ${shorten(text, 200)}`);
    try {
      // A list cannot be structured content by itself, so the server wraps it.
      const reply = REPLIES[name].parse(structuredContent?.result ?? structuredContent ?? JSON.parse(text));
      return { reply: reply as Reply<T>, isCut: _meta?.ida_mcp?.output_truncated ?? false };
    } catch {
      throw new Error(`its tool \`${name}\` does not answer as that of ida-pro-mcp 2 does`);
    }
  }

  close(): Promise<void> {
    return this.#client.close();
  }
}
