// From the flags to a source of tasks. Each source is loaded only when it is chosen.
import * as z from 'zod';
import { UserError } from '../../core/errors.ts';
import { checkedUrl } from '../../core/urls.ts';
import type { TaskSource } from '../../features/tasks/source.ts';
import type { Filter, TaskSourceName } from '../../features/tasks/task.ts';
import { type Place, type PlaceFlags, remotePath } from './place.ts';

type SourceFlag = 'project' | 'command' | 'server' | 'tool' | 'args' | 'input' | 'describe';

export interface TaskFlags extends PlaceFlags, Partial<Record<SourceFlag, string>> {
  source?: TaskSourceName;
  filter: Filter;
  limit: number;
}

const OWNERS: Record<SourceFlag, TaskSourceName> = {
  project: 'project',
  command: 'command',
  server: 'mcp',
  tool: 'mcp',
  args: 'mcp',
  input: 'other',
  describe: 'other',
};

/** The source that the flags name or imply, if any. */
export function namedSource(flags: TaskFlags): TaskSourceName | undefined {
  const given = (Object.keys(OWNERS) as SourceFlag[]).filter((flag) => flags[flag] !== undefined);
  const name = flags.source ?? (given[0] && OWNERS[given[0]]);
  const stray = given.find((flag) => OWNERS[flag] !== name);
  if (stray) throw new UserError(`--${stray} belongs to --source ${OWNERS[stray]}, not ${name}.`);
  return name;
}

export function defaultSource({ remote }: Place, id = ''): TaskSourceName {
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

export async function openSource(name: TaskSourceName, flags: TaskFlags, place: Place): Promise<TaskSource> {
  const need = (flag: SourceFlag): string => {
    const value = flags[flag];
    if (!value?.trim()) throw new UserError(`--source ${name} needs --${flag}. See \`proofmark tasks --help\`.`);
    return value;
  };
  switch (name) {
    case 'github': {
      const { githubSource } = await import('../../features/tasks/sources/github.ts');
      return githubSource((await import('./github.ts')).trackerOf(place), place.config.claims.label);
    }
    case 'project': {
      const board = { ...parseBoard(need('project'), place), home: place.remote?.path };
      const { projectSource } = await import('../../features/tasks/sources/project.ts');
      return projectSource(board, (await import('./github.ts')).openTracker, place.config.claims.label);
    }
    case 'gitlab': {
      const server = gitlabServer();
      const serverUrl = checkedUrl('GITLAB_URL', server ?? 'https://gitlab.com').replace(/\/api\/v4$/, '');
      const path = remotePath(place, 'gitlab.com', 'GITLAB_URL', server && serverUrl);
      const { GitLabProject } = await import('../../adapters/gitlab/project.ts');
      const { gitlabSource } = await import('../../features/tasks/sources/gitlab.ts');
      return gitlabSource(new GitLabProject(`${serverUrl}/api/v4`, path, process.env.GITLAB_TOKEN?.trim()));
    }
    case 'local':
      return (await import('../../features/tasks/sources/local.ts')).localSource(place.root);
    case 'command':
      return (await import('../../features/tasks/sources/command.ts')).commandSource(need('command'));
    case 'mcp': {
      const call = {
        server: need('server'),
        tool: need('tool'),
        args: parseArgs(flags.args),
        token: process.env.PROOFMARK_MCP_TOKEN,
      };
      return (await import('../../features/tasks/sources/mcp.ts')).mcpSource(call);
    }
    case 'other':
      return (await import('./other.ts')).openOther(need('input'), flags.describe);
  }
}

function parseBoard(text: string, { remote }: Place): { owner: string; number: number } {
  const match =
    /^(?:([\w-]+)\/)?(\d{1,9})$/.exec(text) ?? /\/(?:orgs|users)\/([\w-]+)\/projects\/(\d{1,9})\b/.exec(text);
  const owner = match?.[1] ?? remote?.path.split('/')[0];
  if (!match || !owner)
    throw new UserError('--project must be OWNER/NUMBER, the address of a board, or in a checkout its number.');
  return { owner, number: Number(match[2]) };
}

function parseArgs(json = '{}'): Record<string, unknown> {
  try {
    return z.record(z.string(), z.unknown()).parse(JSON.parse(json));
  } catch {
    throw new UserError('--args must be a JSON object.');
  }
}
