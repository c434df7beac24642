import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { type AddressInfo, connect, type Server, type Socket } from 'node:net';
import { join } from 'node:path';
import type { Duplex } from 'node:stream';
import { createServer as createTlsServer } from 'node:tls';
import { vi } from 'vitest';
import { tempDir } from './repo.ts';

export const PROXY_PASSWORD = 'p@ss/w0rd';

export function stubEnv(env: Record<string, string | undefined>) {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
}

/** A throwaway CA, and its certificate for `*.corp.test` and for 127.0.0.1. */
export function createAuthority() {
  const cwd = tempDir();
  const issue = (name: string, ...extra: string[]) => {
    const args = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=${name}`.split(' ');
    execFileSync('openssl', [...args, '-keyout', `${name}.key`, '-out', `${name}.pem`, ...extra], {
      cwd,
      stdio: 'pipe',
    });
  };
  issue('ca');
  const extensions = ['subjectAltName=DNS:*.corp.test,IP:127.0.0.1', 'basicConstraints=critical,CA:FALSE'];
  issue('server', '-CA', 'ca.pem', '-CAkey', 'ca.key', ...extensions.flatMap((text) => ['-addext', text]));
  const [key, cert] = ['server.key', 'server.pem'].map((name) => readFileSync(join(cwd, name)));
  return { caFile: join(cwd, 'ca.pem'), key, cert };
}

function splice(client: Duplex, port: number) {
  const upstream = connect(port, '127.0.0.1').on('error', () => client.destroy());
  client.on('error', () => {}).on('close', () => upstream.destroy());
  client.pipe(upstream).pipe(client);
}

/** A company's network on loopback. Its host names are known only to its proxy, which asks for a password. */
export class PrivateNetwork {
  readonly authority = createAuthority();
  /** What the proxy let through, such as `CONNECT git.corp.test:443`. */
  readonly seen: string[] = [];
  proxyPort = 0;
  readonly #ports = new Map<string, number>();
  readonly #servers: Server[] = [];
  readonly #sockets = new Set<Socket>();

  async start() {
    const isAllowed = ({ headers }) => headers['proxy-authorization'] === `Basic ${btoa(`ann:${PROXY_PASSWORD}`)}`;
    const proxy = createServer((incoming, outgoing) => {
      const { host, pathname, search } = new URL(incoming.url!);
      const port = this.#ports.get(`${host}:80`);
      if (!isAllowed(incoming) || !port) return void outgoing.writeHead(port ? 407 : 403).end();
      this.seen.push(`${incoming.method} ${incoming.url}`);
      const { method, headers } = incoming;
      const forwarded = request({ host: '127.0.0.1', port, path: pathname + search, method, headers }, (reply) =>
        reply.pipe(outgoing.writeHead(reply.statusCode!, reply.headers)),
      );
      incoming.pipe(forwarded.on('error', () => outgoing.destroy()));
    });
    proxy.on('connect', (incoming, socket) => {
      const port = this.#ports.get(incoming.url!);
      if (!isAllowed(incoming)) return void socket.end('HTTP/1.1 407 No\r\nProxy-Authenticate: Basic\r\n\r\n');
      if (!port) return void socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
      this.seen.push(`CONNECT ${incoming.url}`);
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      splice(socket, port);
    });
    this.proxyPort = await this.listen(proxy);
    return this;
  }

  proxyUrl({ password = PROXY_PASSWORD, scheme = 'http', port = this.proxyPort } = {}) {
    return `${scheme}://ann:${encodeURIComponent(password)}@127.0.0.1:${port}`;
  }

  get env() {
    return { HTTPS_PROXY: this.proxyUrl(), NODE_EXTRA_CA_CERTS: this.authority.caFile };
  }

  /** Puts TLS in front of a port, and returns the new port. */
  secure(port: number) {
    const { key, cert } = this.authority;
    return this.listen(createTlsServer({ key, cert }, (socket) => splice(socket, port)));
  }

  /** Gives a plain server on loopback a name behind the proxy, and returns its https address. */
  async expose(host: string, url: string) {
    const port = Number(new URL(url).port);
    this.#ports.set(`${host}:80`, port).set(`${host}:443`, await this.secure(port));
    return `https://${host}`;
  }

  async listen(server: Server) {
    this.#servers.push(server.on('connection', (socket) => this.#sockets.add(socket.on('error', () => {}))));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return (server.address() as AddressInfo).port;
  }

  stop() {
    for (const socket of this.#sockets) socket.destroy();
    for (const server of this.#servers) server.close();
  }
}
