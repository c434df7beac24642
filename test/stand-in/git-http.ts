import { spawn } from 'node:child_process';
import { buffer } from 'node:stream/consumers';
import { GIT_ENV } from '../support/repo.ts';
import type { Call } from './http.ts';

/** Answers a git client through `git http-backend`, which speaks CGI. */
export async function serveGit(c: Call, gitDir: string, pathInfo: string) {
  const backend = spawn('git', ['http-backend'], {
    env: {
      ...GIT_ENV,
      GIT_PROJECT_ROOT: gitDir,
      GIT_HTTP_EXPORT_ALL: '1',
      GIT_PROTOCOL: c.req.header('git-protocol'),
      PATH_INFO: pathInfo,
      REQUEST_METHOD: c.req.method,
      QUERY_STRING: new URL(c.req.url).search.slice(1),
      CONTENT_TYPE: c.req.header('content-type'),
      HTTP_CONTENT_ENCODING: c.req.header('content-encoding'),
    },
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  backend.stdin.on('error', () => {}).end(Buffer.from(await c.req.arrayBuffer().catch(() => new ArrayBuffer(0))));
  const output = await buffer(backend.stdout);
  const split = output.indexOf('\r\n\r\n');
  const lines = output.subarray(0, split).toString().split('\r\n');
  const { Status = '200', ...headers } = Object.fromEntries(lines.map((line) => line.split(': ')));
  return new Response(output.subarray(split + 4), { status: Number.parseInt(Status, 10), headers });
}
