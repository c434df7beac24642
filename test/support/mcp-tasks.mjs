// An MCP server on standard input and output, with one tool that lists tasks.
import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import * as z from 'zod';

const server = new McpServer({ name: 'tasks', version: '1.0.0' });
server.registerTool('list_tasks', { inputSchema: { team: z.string() } }, ({ team }) => ({
  content: [{ type: 'text', text: JSON.stringify({ issues: [{ identifier: `${team}-1`, title: 'Mend the till' }] }) }],
}));
await server.connect(new StdioServerTransport());
