import { spawn } from 'node:child_process';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { GIT_ENV } from '../support/repo.ts';
import type { Call } from './http.ts';

/** Version 2 of the protocol advertises only capabilities, which are the same for every repository here. */
let capabilities: Promise<Buffer> | undefined;

async function uploadPack(gitDir: string, flags: string[], input?: Buffer) {
  const env = { ...GIT_ENV, GIT_PROTOCOL: 'version=2' };
  const child = spawn('git', ['upload-pack', '--stateless-rpc', ...flags, gitDir], {
    env,
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  child.stdin.on('error', () => {}).end(input);
  return buffer(child.stdout);
}

/** Answers a fetch over git's smart HTTP protocol. `git http-backend` would do the same with twice the processes. */
export async function serveGit(c: Call, gitDir: string, pathInfo: string) {
  if (c.req.header('git-protocol') !== 'version=2') return new Response('Only version 2 is served.', { status: 400 });
  if (pathInfo.endsWith('/info/refs')) {
    capabilities ??= uploadPack(gitDir, ['--advertise-refs']);
    return new Response(await capabilities, {
      headers: { 'content-type': 'application/x-git-upload-pack-advertisement' },
    });
  }
  const body = Buffer.from(await c.req.arrayBuffer().catch(() => new ArrayBuffer(0)));
  const output = await uploadPack(gitDir, [], c.req.header('content-encoding') === 'gzip' ? gunzipSync(body) : body);
  return new Response(output, { headers: { 'content-type': 'application/x-git-upload-pack-result' } });
}
