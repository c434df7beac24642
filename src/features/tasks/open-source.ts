import * as z from 'zod';
import { type Remote, remotePath } from '../../adapters/git/origin.ts';
import { UserError } from '../../core/errors.ts';
import { parseJson } from '../../core/json.ts';
import { checkedUrl } from '../../core/urls.ts';
import type { Workspace, WorkspaceOptions } from '../workspace.ts';
import type { TaskSource } from './source.ts';
import type { Filter, TaskSourceName } from './task.ts';

type SourceFlag = 'project' | 'command' | 'server' | 'tool' | 'args' | 'input' | 'describe';

export interface TaskOptions extends WorkspaceOptions, Partial<Record<SourceFlag, string>> {
  source?: TaskSourceName;
  filter: Filter;
  limit: number;
}

const SOURCE_OF_FLAG: Record<SourceFlag, TaskSourceName> = {
  project: 'project',
  command: 'command',
  server: 'mcp',
  tool: 'mcp',
  args: 'mcp',
  input: 'other',
  describe: 'other',
};

/** The source that the flags name or imply, if any. */
export function namedSource(flags: TaskOptions): TaskSourceName | undefined {
  const given = (Object.keys(SOURCE_OF_FLAG) as SourceFlag[]).filter((flag) => flags[flag] !== undefined);
  const name = flags.source ?? (given[0] && SOURCE_OF_FLAG[given[0]]);
  const stray = given.find((flag) => SOURCE_OF_FLAG[flag] !== name);
  if (stray) throw new UserError(`--${stray} belongs to --source ${SOURCE_OF_FLAG[stray]}, not ${name}.`);
  return name;
}

export function defaultSource({ remote }: Workspace, id = ''): TaskSourceName {
  if (!remote || id.startsWith('local-')) return 'local';
  const { host = '' } = remote;
  return host.includes('gitlab') || (host && gitlabServer()?.includes(`//${host}`) && !process.env.GITHUB_API_URL)
    ? 'gitlab'
    : 'github';
}

function gitlabServer(): string | undefined {
  const { GITLAB_URL, GITLAB_HOST, CI_SERVER_URL } = process.env;
  const server = GITLAB_URL || GITLAB_HOST || CI_SERVER_URL;
  return server && !server.includes('://') ? `https://${server}` : server || undefined;
}

/** Each source is imported only when it is chosen, as some load large libraries. */
export async function openSource(name: TaskSourceName, flags: TaskOptions, workspace: Workspace): Promise<TaskSource> {
  const { root, remote, config } = workspace;
  const need = (flag: SourceFlag): string => {
    const value = flags[flag];
    if (!value?.trim()) throw new UserError(`--source ${name} needs --${flag}. See \`proofmark tasks --help\`.`);
    return value;
  };
  switch (name) {
    case 'github': {
      const { githubSource } = await import('./sources/github.ts');
      return githubSource((await import('../../adapters/github/connect.ts')).trackerOf(remote), config.claims.label);
    }
    case 'project': {
      const board = { ...parseBoard(need('project'), remote), home: remote?.path };
      const { projectSource } = await import('./sources/project.ts');
      return projectSource(board, (await import('../../adapters/github/connect.ts')).openTracker, config.claims.label);
    }
    case 'gitlab': {
      const server = gitlabServer();
      const serverUrl = checkedUrl('GITLAB_URL', server ?? 'https://gitlab.com').replace(/\/api\/v4$/, '');
      const path = remotePath(remote, 'gitlab.com', 'GITLAB_URL', server && serverUrl);
      const { GitLabProject } = await import('../../adapters/gitlab/project.ts');
      const { gitlabSource } = await import('./sources/gitlab.ts');
      return gitlabSource(new GitLabProject(`${serverUrl}/api/v4`, path, process.env.GITLAB_TOKEN?.trim()));
    }
    case 'local':
      return (await import('./sources/local.ts')).localSource(root);
    case 'command':
      return (await import('./sources/command.ts')).commandSource(need('command'));
    case 'mcp': {
      const call = { server: need('server'), tool: need('tool'), args: parseArgs(flags.args) };
      return (await import('./sources/mcp.ts')).mcpSource({ ...call, token: process.env.PROOFMARK_MCP_TOKEN });
    }
    case 'other':
      return (await import('./sources/free-text.ts')).freeTextSource(need('input'), flags.describe);
  }
}

function parseBoard(text: string, remote?: Remote): { owner: string; number: number } {
  const match =
    /^(?:([\w-]+)\/)?(\d{1,9})$/.exec(text) ?? /\/(?:orgs|users)\/([\w-]+)\/projects\/(\d{1,9})\b/.exec(text);
  const owner = match?.[1] ?? remote?.path.split('/')[0];
  if (!match || !owner)
    throw new UserError('--project must be OWNER/NUMBER, the address of a board, or in a checkout its number.');
  return { owner, number: Number(match[2]) };
}

function parseArgs(json = '{}'): Record<string, unknown> {
  const args = parseJson(json, z.record(z.string(), z.unknown()));
  if (!args) throw new UserError('--args must be a JSON object.');
  return args;
}
