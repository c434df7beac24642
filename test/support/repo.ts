import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** Contents by path. Null deletes the file. */
export type Files = Record<string, string | Uint8Array | null>;

const scratch: string[] = [];

/** A new folder that `removeTempDirs` deletes. */
export function tempDir() {
  const dir = mkdtempSync(join(tmpdir(), 'proofmark-test-'));
  scratch.push(dir);
  return dir;
}

export function removeTempDirs() {
  for (const dir of scratch.splice(0)) rmSync(dir, { recursive: true, force: true, maxRetries: 5 });
}

export function writeFiles(root: string, files: Files) {
  for (const [path, content] of Object.entries(files)) {
    if (content === null) {
      rmSync(join(root, path));
    } else {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      writeFileSync(join(root, path), content);
    }
  }
}

export const GIT_ENV = {
  PATH: process.env.PATH,
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_AUTHOR_NAME: 'author',
  GIT_AUTHOR_EMAIL: 'author@example.com',
  GIT_COMMITTER_NAME: 'author',
  GIT_COMMITTER_EMAIL: 'author@example.com',
};

export function git(dir: string, ...args: string[]) {
  return execFileSync('git', args, { cwd: dir, env: GIT_ENV, stdio: 'pipe', maxBuffer: 2 ** 28 })
    .toString()
    .trim();
}

/** A real git checkout on the branch `main`. */
export class Repo {
  readonly dir = tempDir();

  constructor(files?: Files) {
    this.git('init', '--quiet', '--initial-branch=main');
    if (files) this.commit(files, 'Start');
  }

  git(...args: string[]) {
    return git(this.dir, ...args);
  }

  write(files: Files) {
    writeFiles(this.dir, files);
  }

  commit(files: Files = {}, subject = 'Change') {
    this.write(files);
    this.git('add', '--all');
    this.git('commit', '--quiet', '--allow-empty', '--message', subject);
    return this.git('rev-parse', 'HEAD');
  }
}
