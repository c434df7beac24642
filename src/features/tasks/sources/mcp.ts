import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { CallToolResultSchema } from '@modelcontextprotocol/sdk/types.js';
import { networkFetch } from '../../../adapters/network/fetch.ts';
import { messageOf, rootCause, UserError } from '../../../core/errors.ts';
import { packageVersion } from '../../../core/package.ts';
import { checkedUrl } from '../../../core/urls.ts';
import { shorten } from '../../../core/words.ts';
import { tasksFromJson } from '../from-json.ts';
import type { TaskSource } from '../source.ts';
import { TOOL_TIMEOUT_MS } from './command.ts';

export interface McpCall {
  /** The address of a server, or the command that starts one. */
  server: string;
  tool: string;
  args: Record<string, unknown>;
  /** Sent only to a server that is named by its address. */
  token?: string;
}

export function mcpSource(call: McpCall): TaskSource {
  return {
    list: async () => ({ tasks: tasksFromJson(await callTool(call), 'mcp', `the tool ${call.tool}`), notes: [] }),
  };
}

async function callTool({ server, tool, args, token }: McpCall): Promise<string> {
  const client = new Client({ name: 'proofmark', version: packageVersion() });
  const options = { timeout: TOOL_TIMEOUT_MS };
  try {
    await client.connect(transportFor(server, token), options);
    const result = CallToolResultSchema.parse(
      await client.callTool({ name: tool, arguments: args }, undefined, options),
    );
    const text = result.content.flatMap((part) => (part.type === 'text' ? [part.text] : [])).join('\n');
    if (result.isError) throw new Error(text);
    // Some servers wrap a string that a tool returns as `{"result": "..."}`, which holds no list.
    const isStructured = Object.values(result.structuredContent ?? {}).some((value) => typeof value === 'object');
    return isStructured ? JSON.stringify(result.structuredContent) : text;
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new UserError(`The MCP tool ${tool} failed: ${shorten(messageOf(rootCause(error)), 1000)}`);
  } finally {
    await client.close();
  }
}

function transportFor(server: string, token: string | undefined): StdioClientTransport | StreamableHTTPClientTransport {
  if (/^https?:\/\//i.test(server)) {
    const headers = token ? { authorization: `Bearer ${token}` } : undefined;
    checkedUrl('--server', server);
    return new StreamableHTTPClientTransport(new URL(server), { requestInit: { headers }, fetch: networkFetch });
  }
  const env = Object.fromEntries(Object.entries(process.env).filter((entry): entry is [string, string] => !!entry[1]));
  const [command, flag] = process.platform === 'win32' ? ['cmd.exe', '/c'] : ['/bin/sh', '-c'];
  return new StdioClientTransport({ command, args: [flag, server], env });
}
