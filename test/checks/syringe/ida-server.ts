import { once } from 'node:events';
import { createServer } from 'node:http';
import { Server } from '@modelcontextprotocol/sdk/server/index.js';
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js';
import { CallToolRequestSchema } from '@modelcontextprotocol/sdk/types.js';
import { assemble, listingLines, TEXT } from '../../support/pe.ts';

const hex = (value: number) => `0x${value.toString(16)}`;

/**
 * An MCP server on loopback that answers from a listing, in the shapes of ida-pro-mcp 2. A blank line starts a
 * function, `db` is data, and a listing of more than `cutAbove` lines is cut as the real server cuts it.
 */
export async function startIda(listing: string, { module = 'gamemd.exe', details = {}, cutAbove = 1000 } = {}) {
  const image = assemble(listing);
  const functions = listing
    .split('\n\n')
    .map((block) => listingLines(block).filter(({ text }) => !text.startsWith('db')));
  const functionAt = (at: number) =>
    functions.find((lines) => lines.some(({ address, bytes }) => at >= address && at < address + bytes.length));
  const tools = {
    server_health: () => ({ status: 'ok', module, auto_analysis_ready: true }),
    lookup_funcs: ({ queries }) =>
      queries.map((query) => {
        const entry = functionAt(Number(query))?.[0]?.address;
        return { query, fn: entry ? { addr: hex(entry), name: 'sub' } : null, error: entry ? null : 'Not a function' };
      }),
    get_bytes: ({ regions }) =>
      regions.map(({ addr, size }) => ({
        addr,
        data: Array.from({ length: size }, (_, at) => hex(image[Number(addr) + at - TEXT] ?? 0)).join(' '),
      })),
    xrefs_to: ({ addrs }) =>
      addrs.map((addr) => {
        if (Number(addr) < TEXT || Number(addr) > 0x420000)
          return { addr, xrefs: null, error: `Address not mapped: ${addr}` };
        const from = functions
          .flat()
          .filter(
            ({ address, bytes, text }) =>
              text.toLowerCase().includes(addr.toLowerCase()) ||
              (address + bytes.length === Number(addr) && !/^(jmp|ret)/.test(text)),
          );
        return { addr, xrefs: from.map(({ address }) => ({ addr: hex(address), type: 'code', fn: null })) };
      }),
    disasm: ({ addr, offset, max_instructions }) => {
      const all = functionAt(Number(addr))!;
      const lines = all
        .slice(offset, offset + max_instructions)
        .map(({ address, text }) => ({ addr: address.toString(16), instruction: text }));
      const next = offset + max_instructions;
      return {
        addr,
        asm: { name: 'sub', lines, ...details[Number(addr)] },
        cursor: next < all.length ? { next } : { done: true },
      };
    },
  };

  const called = new Set<string>();
  const http = createServer(async (request, response) => {
    const server = new Server({ name: 'ida-pro-mcp', version: '2.0.0' }, { capabilities: { tools: {} } });
    server.setRequestHandler(CallToolRequestSchema, ({ params }) => {
      called.add(params.name);
      const result = tools[params.name](params.arguments);
      const isCut = result.asm?.lines.length > cutAbove;
      if (isCut) result.asm.lines.length = 10;
      return {
        content: [{ type: 'text', text: JSON.stringify(result) }],
        structuredContent: Array.isArray(result) ? { result } : result,
        _meta: isCut ? { ida_mcp: { output_truncated: true } } : undefined,
      };
    });
    const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: undefined, enableJsonResponse: true });
    await server.connect(transport);
    await transport.handleRequest(request, response);
  });
  await once(http.listen(0, '127.0.0.1'), 'listening');
  const close = async () => {
    http.close().closeAllConnections();
    await once(http, 'close');
  };
  return { url: `http://127.0.0.1:${http.address().port}/mcp`, called, close };
}
