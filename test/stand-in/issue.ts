import type { HostedRepo } from './repository.ts';
import { AUTHOR, MAINTAINER, now, type User } from './state.ts';
import { Thread } from './thread.ts';

export interface IssueFields {
  title?: string;
  body?: string | null;
  labels?: string[];
  assignees?: User[];
  state?: string;
  createdAt?: string;
  /** Who gave `labels`. */
  labeller?: User;
}

export class Issue extends Thread {
  labels: string[] = [];
  assignees: User[] = [];
  readonly events: { event: string; actor: User; created_at: string; label?: { name: string }; source?: object }[] = [];

  /** An issue that nobody has been told of. */
  static create(repo: HostedRepo, { labels = [], labeller = MAINTAINER, ...fields }: IssueFields = {}) {
    const issue = Object.assign(new Issue(repo, repo.threads.size + 1, AUTHOR), { title: 'Something' }, fields);
    repo.threads.set(issue.number, issue);
    for (const label of labels) issue.addLabel(label, labeller);
    return issue;
  }

  static async open(repo: HostedRepo, fields?: IssueFields) {
    const issue = Issue.create(repo, fields);
    await issue.announce('opened');
    return issue;
  }

  get logins() {
    return this.assignees.map(({ login }) => login);
  }

  /** The bot's comments, without their markers. */
  get said() {
    return this.botComments.map(({ body }) => body.replace(/^<!--.*\n/, ''));
  }

  /** As on GitHub, an unknown label is created. */
  addLabel(name: string, actor = MAINTAINER) {
    this.repo.labels.add(name);
    if (this.labels.includes(name)) return;
    this.labels.push(name);
    this.events.push({ event: 'labeled', actor, created_at: now(), label: { name } });
  }

  removeLabel(name: string, actor = MAINTAINER) {
    this.labels = this.labels.filter((label) => label !== name);
    this.events.push({ event: 'unlabeled', actor, created_at: now(), label: { name } });
  }

  announce(action: string, changes: IssueFields = {}) {
    Object.assign(this, changes, { updatedAt: now() });
    return this.repo.send('issues', { action, issue: this.asIssue() });
  }

  get url() {
    return `${this.repo.github.url}/${this.repo.owner}/${this.repo.name}/issues/${this.number}`;
  }

  override asIssue() {
    const labels = this.labels.map((name) => ({ name }));
    return { ...super.asIssue(), labels, assignees: this.assignees, html_url: this.url };
  }
}
