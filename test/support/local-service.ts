import { startService } from '../../src/server/service.ts';
import type { Role } from '../../src/server/settings.ts';
import { TestClock } from './clock.ts';
import { shareSandbox } from './shared-sandbox.ts';

/** The service inside the test's process, on a clock that the test can move. */
export class LocalService {
  readonly clock = new TestClock();
  log = '';
  url = '';
  readonly #started;
  readonly #releaseSandbox = shareSandbox();
  #stopped?: Promise<void>;

  constructor(env: Record<string, string | undefined>, { role = 'all' } = {}) {
    const write = (line: string) => {
      this.log += line;
    };
    const options = { clock: this.clock, logTo: { write } };
    this.#started = startService(role as Role, { HOST: '127.0.0.1', PORT: '0', ...env }, options);
  }

  get webhookUrl() {
    return `${this.url}/api/github/webhooks`;
  }

  async ready() {
    this.url = (await this.#started).url!;
    return this;
  }

  stop() {
    this.#stopped ??= this.#started.then(({ stop }) => stop()).finally(this.#releaseSandbox);
    return this.#stopped;
  }
}
