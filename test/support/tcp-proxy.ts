import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** Stands between a client and a server on loopback, and can go silent as a broken network does. */
export class TcpProxy {
  /** The server's address, with the proxy's port. */
  url = '';
  /** Sees what the client sends, once that has been passed on. */
  onRequest: (bytes: Buffer) => void = () => {};
  isCut = false;
  readonly #sockets = new Set<Socket>();
  readonly #server = createServer({ noDelay: true });

  async start(serverUrl: string) {
    const { hostname: host, port } = new URL(serverUrl);
    this.#server.on('connection', (client) => {
      const server = connect({ host, port: Number(port), noDelay: true });
      this.#forward(client, server);
      this.#forward(server, client);
      client.on('data', (bytes: Buffer) => this.isCut || this.onRequest(bytes));
    });
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    this.url = Object.assign(new URL(serverUrl), { port: (this.#server.address() as AddressInfo).port }).href;
    return this;
  }

  /** Drops all traffic. Neither side is told, even if the other hangs up. */
  cut() {
    this.isCut = true;
  }

  /** The connections that lived through the cut are reset. */
  restore() {
    this.isCut = false;
    for (const socket of this.#sockets) socket.destroy();
  }

  async stop() {
    this.restore();
    await once(this.#server.close(), 'close');
  }

  #forward(from: Socket, to: Socket) {
    this.#sockets.add(from);
    from.on('data', (bytes) => this.isCut || to.write(bytes));
    from.on('error', () => {});
    from.on('close', () => {
      this.#sockets.delete(from);
      if (!this.isCut) to.end();
    });
  }
}
