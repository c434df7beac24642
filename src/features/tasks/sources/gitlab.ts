import type { GitLabIssue, GitLabProject, GitLabUser } from '../../../adapters/gitlab/project.ts';
import { type Link, linksInPulls } from '../pull-links.ts';
import { assignedTo, type TaskSource } from '../source.ts';
import type { Task } from '../task.ts';

const names = (users: readonly GitLabUser[]): string[] => users.map(({ username }) => username);

export function gitlabSource(project: GitLabProject): TaskSource {
  const keyOf = (iid: number): string => `gitlab:${project.path.toLowerCase()}#${iid}`;
  const taskOf = (issue: GitLabIssue, link?: Link): Task => ({
    id: String(issue.iid),
    key: keyOf(issue.iid),
    title: issue.title,
    body: issue.description ?? '',
    labels: issue.labels,
    source: 'gitlab',
    url: issue.web_url ?? null,
    createdAt: issue.created_at,
    taken:
      assignedTo(names(issue.assignees)) ??
      (link && { kind: 'pull-request', reason: `open merge request !${link.pull}, linked by ${link.by}` }),
  });

  return {
    async list() {
      const [issues, requests] = await Promise.all([project.openIssues(), project.openMergeRequests()]);
      const pulls = requests.map(({ iid, title, description, source_branch }) => ({
        number: iid,
        title,
        body: description ?? '',
        branch: source_branch,
      }));
      const links = linksInPulls(pulls, project.path, 'gitlab');
      issues.sort((a, b) => a.iid - b.iid);
      return { tasks: issues.map((issue) => taskOf(issue, links.get(issue.iid))), notes: [] };
    },

    async isClosed(key) {
      const iid = Number(key.split('#').at(-1));
      // If the issue cannot be read, it counts as open so that its claim is kept.
      return key === keyOf(iid) && (await project.issue(iid).catch(() => undefined))?.state === 'closed';
    },

    async take({ id }) {
      const [me, issue] = await Promise.all([project.currentUser(), project.issue(Number(id))]);
      if (issue.state !== 'opened') return { lost: 'closed' };
      const held = assignedTo(names(issue.assignees));
      if (held) return { lost: held.reason };
      const isAssigned = (await project.setAssignees(issue.iid, [me.id])).some((user) => user.id === me.id);
      return { notes: isAssigned ? [] : [`GitLab did not accept ${me.username} as an assignee. The claim stands.`] };
    },

    async release({ id }) {
      const [me, issue] = await Promise.all([project.currentUser(), project.issue(Number(id))]);
      const others = issue.assignees.map((user) => user.id).filter((userId) => userId !== me.id);
      if (issue.state !== 'opened' || others.length === issue.assignees.length) return false;
      await project.setAssignees(issue.iid, others);
      return true;
    },
  };
}
