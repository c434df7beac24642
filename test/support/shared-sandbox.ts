import { Sandbox } from '../../src/review/sandbox/sandbox.ts';

const { warm, run, close } = Sandbox.prototype;
const shared = new Sandbox();
let users = 0;

/**
 * Until the returned function is called, every sandbox hands its checks to one pool of real child processes.
 * That saves each command and service the start of its own. The children exit with this process.
 */
export function shareSandbox() {
  users++;
  Object.assign(Sandbox.prototype, {
    run: run.bind(shared),
    warm() {
      return this;
    },
    close() {},
  });
  return () => {
    if (--users === 0) Object.assign(Sandbox.prototype, { warm, run, close });
  };
}
