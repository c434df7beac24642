import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Files, GIT_ENV, git, tempDir, writeFiles } from '../support/repo.ts';
import type { GitHub } from './github.ts';
import { Pull } from './pull.ts';
import { AUTHOR, type CheckRun, MAINTAINER, nextId, type User } from './state.ts';
import type { Thread } from './thread.ts';

const BARE_CONFIG = `[core]
bare = true
fsync = none
[uploadpack]
allowFilter = true
allowAnySHA1InWant = true
[fastimport]
unpackLimit = 0
[pack]
threads = 1
`;

/** A repository on the stand-in: a real bare git repository, and what GitHub keeps around one. */
export class HostedRepo {
  readonly id = nextId();
  readonly dir = tempDir();
  readonly owner = 'acme';
  /** Pull requests and issues, by number. */
  readonly threads = new Map<number, Thread>();
  readonly checkRuns: CheckRun[] = [];
  readonly writers = new Set([MAINTAINER.login]);
  readonly labels = new Set<string>();
  readonly unassignable = new Set<string>();
  isPrivate = false;
  hasPulls = true;
  hasIssues = true;
  /** Sees every state that a check run passes through after its creation. */
  onCheckUpdate: (run: CheckRun) => void = () => {};

  constructor(
    readonly github: GitHub,
    public name: string,
    readonly installationId: number,
  ) {
    // This is all that `git init --bare` makes, and writing it costs no process.
    writeFiles(this.dir, { HEAD: 'ref: refs/heads/main\n', config: BARE_CONFIG });
    for (const folder of ['objects', 'refs']) mkdirSync(join(this.dir, folder));
  }

  get pulls() {
    return [...this.threads.values()].filter((thread) => thread instanceof Pull);
  }

  git(...args: string[]) {
    return git(this.dir, ...args);
  }

  /** Makes the commits of a local repository available here, without copying or changing it. */
  borrowObjects(path: string) {
    const objects = git(path, 'rev-parse', '--path-format=absolute', '--git-path', 'objects');
    mkdirSync(join(this.dir, 'objects/info'), { recursive: true });
    writeFileSync(join(this.dir, 'objects/info/alternates'), `${objects}\n`);
  }

  /** Commits `files` on top of `from`, and points `ref` at the result. */
  commit(ref: string, files: Files, { from = `${ref}^0`, merge = '', subject = 'Change' } = {}) {
    const data = (content: string | Uint8Array) => [`data ${Buffer.from(content).length}\n`, content, '\n'];
    const stream = [
      `commit ${ref}\nmark :1\ncommitter author <author@example.com> now\n`,
      ...data(`${subject}\n\n${nextId()}`),
      from && `from ${from}\n`,
      merge && `merge ${merge}\n`,
      ...Object.entries(files).flatMap(([path, content]) =>
        content === null
          ? [`D ${JSON.stringify(path)}\n`]
          : [`M 100644 inline ${JSON.stringify(path)}\n`, ...data(content)],
      ),
      '\nget-mark :1\n',
    ];
    const input = Buffer.concat(stream.map((part) => Buffer.from(part)));
    const args = ['fast-import', '--quiet', '--force', '--date-format=now'];
    return execFileSync('git', args, { cwd: this.dir, env: GIT_ENV, input }).toString().trim();
  }

  commitToMain(files: Files) {
    return this.commit('refs/heads/main', files);
  }

  /** A pull request that nobody has been told of. As from a fork, its head has no branch here. */
  createPull(head: Files | string, { base = 'main', draft = false, user = AUTHOR as User } = {}) {
    const pull = new Pull(this, this.threads.size + 1, user, base, draft);
    this.threads.set(pull.number, pull);
    if (typeof head === 'string') pull.moveTo(head);
    else pull.commit(head, { from: `refs/heads/${base}^0` });
    return pull;
  }

  async openPull(...args: Parameters<HostedRepo['createPull']>) {
    const pull = this.createPull(...args);
    await pull.announce('opened');
    return pull;
  }

  /** Sends a webhook about this repository. */
  send(event: string, payload: object) {
    return this.github.deliver(event, {
      sender: MAINTAINER,
      ...payload,
      repository: this.toJSON(),
      installation: { id: this.installationId },
    });
  }

  toJSON() {
    const { id, name, owner } = this;
    return {
      id,
      name,
      full_name: `${owner}/${name}`,
      owner: { login: owner },
      default_branch: 'main',
      private: this.isPrivate,
      has_pull_requests: this.hasPulls,
      has_issues: this.hasIssues,
    };
  }
}
