import type { Files } from '../support/repo.ts';
import type { HostedRepo } from './repository.ts';
import { BOT, MAINTAINER, newComment, now, type ReviewComment, type User } from './state.ts';
import { Thread } from './thread.ts';

export class Pull extends Thread {
  readonly reviews: { id: number; body: string; commit_id: string; comments: ReviewComment[] }[] = [];
  readonly reviewComments: ReviewComment[] = [];
  /** Every head that it has had. */
  readonly heads: string[] = [];
  /** The issues that GitHub links to it. */
  readonly linked: Thread[] = [];
  branch = '';
  head = '';
  isFork = true;

  constructor(
    repo: HostedRepo,
    number: number,
    user: User,
    public base: string,
    public draft: boolean,
  ) {
    super(repo, number, user);
  }

  get ref() {
    return `refs/pull/${this.number}/head`;
  }

  /** The check runs of the current head, oldest first. */
  get checks() {
    return this.repo.checkRuns.filter(({ head_sha }) => head_sha === this.head);
  }

  get check() {
    return this.checks.at(-1);
  }

  get summaries() {
    return this.botComments.filter(({ body }) => body.startsWith('<!-- proofmark:summary'));
  }

  /** The bot's comments on findings. */
  get inline() {
    return this.reviewComments.filter(({ user, in_reply_to_id }) => user === BOT && !in_reply_to_id);
  }

  commit(files: Files, options?: Parameters<HostedRepo['commit']>[2]) {
    this.head = this.repo.commit(this.ref, files, options);
    this.heads.push(this.head);
    this.updatedAt = now();
    return this.head;
  }

  moveTo(sha: string) {
    this.repo.git('update-ref', this.ref, sha);
    this.head = sha;
  }

  async push(...args: Parameters<Pull['commit']>) {
    this.commit(...args);
    await this.announce('synchronize');
    return this.head;
  }

  announce(action: string, extra = {}) {
    this.updatedAt = now();
    return this.repo.send('pull_request', {
      action,
      number: this.number,
      pull_request: this.toJSON(),
      sender: this.user,
      ...extra,
    });
  }

  addReply(to: ReviewComment, body: string, user = MAINTAINER) {
    const comment = { ...newComment(user, body), path: to.path, line: to.line, in_reply_to_id: to.id, resolved: false };
    this.reviewComments.push(comment);
    this.updatedAt = now();
    return comment;
  }

  async reply(to: ReviewComment, body: string, user = MAINTAINER) {
    const comment = this.addReply(to, body, user);
    await this.repo.send('pull_request_review_comment', {
      action: 'created',
      pull_request: this.toJSON(),
      comment,
      sender: user,
    });
    return comment;
  }

  /** The changed files with their patches, as git makes them. A binary file has none. */
  files(head = this.head) {
    const range = `refs/heads/${this.base}...${head}`;
    // The list of files comes first, and an empty field ends it.
    const output = this.repo.git('diff', '-M', '--raw', '--patch', '-z', range);
    const listEnd = output.indexOf('\0\0');
    const fields = output.slice(0, listEnd).split('\0');
    const patches = output
      .slice(listEnd + 2)
      .split(/^diff --git /m)
      .slice(1);
    return patches.map((patch) => {
      const filename = fields.splice(0, / R\d+$/.test(fields[0] ?? '') ? 3 : 2).at(-1)!;
      const isHidden = this.repo.github.hidesPatch.test(filename) || !patch.includes('\n@@ ');
      return { filename, patch: isHidden ? undefined : patch.slice(patch.indexOf('\n@@ ') + 1) };
    });
  }

  override asIssue() {
    return { ...super.asIssue(), pull_request: {} };
  }

  toJSON() {
    const head = {
      sha: this.head,
      ref: this.branch || `change-${this.number}`,
      repo: this.isFork ? { id: 1 } : this.repo.toJSON(),
    };
    return { ...super.asIssue(), draft: this.draft, head, base: { ref: this.base, repo: this.repo.toJSON() } };
  }
}
