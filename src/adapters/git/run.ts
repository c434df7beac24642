import { spawn } from 'node:child_process';
import { hasCode, UserError } from '../../core/errors.ts';
import { redact } from '../../core/redact.ts';

export class GitError extends Error {
  override name = 'GitError';
  readonly exitCode: number | null;

  constructor(command: string, exitCode: number | null, stderr: string) {
    super(`git ${command} failed: ${redact(stderr.trim()) || `exit code ${exitCode}`}`);
    this.exitCode = exitCode;
  }
}

export interface GitOptions {
  input?: string | Uint8Array;
  /** Passed in the environment, so that a credential never shows in an argument or a file. */
  config?: Record<string, string>;
  env?: Record<string, string>;
  /** Exit codes that are answers, not failures. */
  okCodes?: number[];
  /** Stops git once it has written this much. */
  stopAfterBytes?: number;
  timeoutMs?: number;
}

const TIMEOUT_MS = 10 * 60_000;

const SYSTEM_VARIABLES = /^(?:PATH|TMPDIR|SYSTEMROOT|ALL_PROXY|SSL_CERT_DIR|GIT_SSL_CAPATH)$/i;
/** A partial clone of the user's fetches missing objects by itself, and needs these to do so. */
const NETWORK_VARIABLES = /^(?:(?:HTTPS?|NO)_PROXY|SSL_CERT_FILE|GIT_SSL_CAINFO)$/i;
const USER_VARIABLES = /^(?:HOME|USERPROFILE|XDG_CONFIG_HOME|GIT_CONFIG_(?:GLOBAL|SYSTEM|NOSYSTEM))$/;

const ALWAYS: Record<string, string> = { 'core.fsmonitor': 'false', 'core.hooksPath': '/dev/null', 'gc.auto': '0' };

/** Runs git in one folder, with no shell and an environment built from an allowlist. */
export class Git {
  readonly dir: string;
  readonly #env: Record<string, string | undefined>;

  /** `userConfig` is for the user's own checkout, where their ignore rules and `safe.directory` must hold. */
  constructor(dir: string, { userConfig = false } = {}) {
    this.dir = dir;
    const inherited = Object.entries(process.env).filter(
      ([name]) =>
        SYSTEM_VARIABLES.test(name) || (userConfig && (USER_VARIABLES.test(name) || NETWORK_VARIABLES.test(name))),
    );
    this.#env = {
      ...Object.fromEntries(inherited),
      ...(userConfig ? {} : { GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' }),
      LC_ALL: 'C',
      GIT_TERMINAL_PROMPT: '0',
      GIT_OPTIONAL_LOCKS: '0',
      GIT_LITERAL_PATHSPECS: '1',
    };
  }

  bytes(args: readonly string[], options: GitOptions = {}): Promise<Buffer> {
    const env = { ...this.#env, ...options.env, ...configVariables({ ...ALWAYS, ...options.config }) };
    return new Promise((resolve, reject) => {
      // Not spawn's own `timeout`: its timer outlives a failed start and keeps the process alive.
      const child = spawn('git', ['-C', this.dir, ...args], {
        env,
        signal: AbortSignal.timeout(options.timeoutMs ?? TIMEOUT_MS),
      });
      const output: Buffer[] = [];
      let length = 0;
      let stderr = '';
      const hasEnough = (): boolean => length >= (options.stopAfterBytes ?? Number.POSITIVE_INFINITY);
      child.stdout.on('data', (chunk: Buffer) => {
        output.push(chunk);
        length += chunk.length;
        if (hasEnough()) child.kill();
      });
      child.stderr.on('data', (chunk: Buffer) => {
        stderr = (stderr + chunk).slice(-2000);
      });
      child.on('error', (error) => {
        if (hasCode(error, 'ENOENT')) reject(new UserError('git is not installed, or not on the PATH.'));
        else reject(new GitError(args[0] ?? '', null, hasCode(error, 'ABORT_ERR') ? 'timed out' : error.message));
      });
      child.on('close', (code) => {
        if (code === 0 || hasEnough() || options.okCodes?.includes(code ?? -1)) resolve(Buffer.concat(output));
        else reject(new GitError(args[0] ?? '', code, stderr));
      });
      // Git may exit before it has read everything; the exit code then tells why.
      child.stdin.on('error', () => {});
      child.stdin.end(options.input);
    });
  }

  async text(args: readonly string[], options?: GitOptions): Promise<string> {
    return (await this.bytes(args, options)).toString().trimEnd();
  }

  async lines(args: readonly string[], options?: GitOptions): Promise<string[]> {
    return (await this.text(args, options)).split('\n').filter(Boolean);
  }

  /** The NUL-separated fields of a command run with `-z`. */
  async fields(args: readonly string[], options?: GitOptions): Promise<string[]> {
    return (await this.bytes(args, options)).toString().split('\0').slice(0, -1);
  }

  async commit(revision: string): Promise<string | undefined> {
    const args = ['rev-parse', '--quiet', '--verify', '--end-of-options', `${revision}^{commit}`];
    const sha = await this.text(args, { okCodes: [1, 128] });
    return /^[0-9a-f]{40,64}$/.test(sha) ? sha : undefined;
  }

  async mergeBase(a: string, b: string): Promise<string | undefined> {
    return (await this.text(['merge-base', a, b], { okCodes: [1] })) || undefined;
  }

  emptyTree(): Promise<string> {
    return this.text(['hash-object', '-t', 'tree', '--stdin']);
  }
}

function configVariables(config: Record<string, string>): Record<string, string> {
  const entries = Object.entries(config);
  const variables = entries.flatMap(([key, value], index) => [
    [`GIT_CONFIG_KEY_${index}`, key],
    [`GIT_CONFIG_VALUE_${index}`, value],
  ]);
  return { GIT_CONFIG_COUNT: String(entries.length), ...Object.fromEntries(variables) };
}
