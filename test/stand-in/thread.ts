import type { HostedRepo } from './repository.ts';
import { BOT, type Comment, MAINTAINER, newComment, now, type User } from './state.ts';

/** What issues and pull requests share: a number, a state and a conversation. */
export class Thread {
  readonly comments: Comment[] = [];
  createdAt = now();
  updatedAt = now();
  state = 'open';
  title = 'A change';
  body = '';

  constructor(
    readonly repo: HostedRepo,
    readonly number: number,
    readonly user: User,
  ) {}

  get botComments() {
    return this.comments.filter(({ user }) => user === BOT);
  }

  /** The bot's answers to commands. */
  get replies() {
    return this.botComments.filter(({ body }) => body.startsWith('<!-- proofmark:reply:'));
  }

  addComment(body: string, user = MAINTAINER) {
    const comment = newComment(user, body);
    this.comments.push(comment);
    this.updatedAt = now();
    return comment;
  }

  async comment(body: string, user = MAINTAINER, action = 'created') {
    const comment = this.addComment(body, user);
    await this.repo.send('issue_comment', { action, issue: this.asIssue(), comment, sender: user });
    return comment;
  }

  asIssue(): object {
    const { number, state, title, body, user } = this;
    return { number, state, title, body, user, created_at: this.createdAt, updated_at: this.updatedAt };
  }
}
