import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, rename, rm, utimes } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { hasCode } from '../../core/errors.ts';
import { digest } from '../../core/hash.ts';
import type { ObjectStore } from './objects.ts';
import { type Remote, runWithRemote } from './remote.ts';
import { Git, GitError } from './run.ts';

const DAMAGE =
  /corrupt|bad object|not a git repository|object file .* is empty|unable to read|inflate:|bad tree|bad config/i;

/** Fetches into one cache wait for each other, so that a burst of pull requests downloads the history once. */
const fetchesInFlight = new Map<string, Promise<unknown>>();

export function isMissingRef(error: unknown): boolean {
  return error instanceof GitError && /find remote ref/.test(error.message);
}

export function cachePath(dataDir: string, installationId?: number, repositoryId?: number): string {
  return join(
    dataDir,
    'repositories',
    String(installationId ?? ''),
    repositoryId === undefined ? '' : `${repositoryId}.git`,
  );
}

/**
 * A bare, blobless copy of a repository. The remote is named only in the environment of a fetch, so
 * the cache holds no address or token, and no other command can start a slow fetch of a single blob.
 */
export class RepoCache implements ObjectStore {
  readonly git: Git;
  readonly #remote: Remote;

  constructor(dir: string, remote: Remote) {
    this.git = new Git(dir);
    this.#remote = remote;
  }

  /** Fetches the history of each ref or commit id, and returns the commit that each names. */
  fetch(sources: readonly string[]): Promise<string[]> {
    const { dir } = this.git;
    const done = (fetchesInFlight.get(dir) ?? Promise.resolve()).then(() => this.#fetchHistory(sources));
    const settled = done.catch(() => {});
    fetchesInFlight.set(dir, settled);
    void settled.then(() => fetchesInFlight.get(dir) === settled && fetchesInFlight.delete(dir));
    return done;
  }

  async fetchBlobs(oids: string[]): Promise<void> {
    await this.#runFetch(oids, { 'fetch.negotiationAlgorithm': 'noop' });
  }

  /** Throws the cache away if `error` says that it is damaged, so that the next attempt starts afresh. */
  async discardIfDamaged(error: unknown): Promise<void> {
    if (error instanceof GitError && DAMAGE.test(error.message))
      await rm(this.git.dir, { recursive: true, force: true });
  }

  async #fetchHistory(sources: readonly string[]): Promise<string[]> {
    await this.#ensureCreated();
    // Refs of its own, so that it needs no lock that another worker holds or a crash left behind.
    const prefix = `refs/incoming/${randomUUID()}`;
    const incoming = sources.map((_, index) => `${prefix}/${index}`);
    await this.#runFetch(sources.map((source, index) => `+${source}:${incoming[index]}`));
    const shas = await this.git.lines(['rev-parse', ...incoming]);

    // Kept refs only tell the next fetch what we have, so losing a race for one is harmless.
    const kept = new Map(sources.map((source, index) => [`refs/kept/${digest([source], 2)}`, shas[index]]));
    const updates = [
      ...[...kept].map(([ref, sha]) => `update ${ref} ${sha}`),
      ...incoming.map((ref) => `delete ${ref}`),
    ];
    await this.git.bytes(['update-ref', '--stdin'], { input: `${updates.join('\n')}\n`, okCodes: [128] });
    await utimes(this.git.dir, new Date(), new Date());
    return shas;
  }

  async #runFetch(wanted: readonly string[], extraConfig: Record<string, string> = {}): Promise<void> {
    const flags = ['--quiet', '--no-tags', '--no-write-fetch-head', '--no-auto-maintenance', '--recurse-submodules=no'];
    await runWithRemote(this.git, this.#remote, ['fetch', ...flags, '--filter=blob:none', '--stdin', 'origin'], {
      input: `${wanted.join('\n')}\n`,
      config: {
        'remote.origin.promisor': 'true',
        'remote.origin.partialCloneFilter': 'blob:none',
        ...extraConfig,
      },
    });
  }

  async #ensureCreated(): Promise<void> {
    const { dir } = this.git;
    if (existsSync(join(dir, 'HEAD'))) return;
    await mkdir(dirname(dir), { recursive: true, mode: 0o700 });
    const draft = `${dir}.${randomUUID()}`;
    try {
      await new Git(dirname(dir)).bytes(['init', '--quiet', '--bare', '--template=', draft]);
      await rename(draft, dir);
    } catch (error) {
      // Another process got there first, or else what is there is a remnant.
      if (!hasCode(error, 'ENOTEMPTY', 'EEXIST')) throw error;
      if (existsSync(join(dir, 'HEAD'))) return;
      await rm(dir, { recursive: true, force: true });
      await rename(draft, dir);
    } finally {
      await rm(draft, { recursive: true, force: true });
    }
  }
}
