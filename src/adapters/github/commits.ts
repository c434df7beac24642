import * as z from 'zod';
import type { Repository } from './app.ts';
import { isRefusal } from './errors.ts';
import { shaSchema } from './shapes.ts';

interface NewCommit {
  branch: string;
  /** GitHub refuses the commit if the branch has moved from here. */
  expectedHead: string;
  subject: string;
  files: ReadonlyMap<string, Uint8Array>;
}

const MUTATION = `mutation ($input: CreateCommitOnBranchInput!) { createCommitOnBranch(input: $input) { commit { oid } } }`;
const replySchema = z.object({ createCommitOnBranch: z.object({ commit: z.object({ oid: shaSchema }) }) });

/** GitHub lets an App write these files only with the `workflows` permission. */
export function isWorkflowFile(path: string): boolean {
  return path.startsWith('.github/workflows/');
}

export async function commitOnBranch(
  { api, owner, name }: Repository,
  commit: NewCommit,
): Promise<{ sha: string } | 'moved' | 'refused'> {
  const additions = [...commit.files].map(([path, bytes]) => ({
    path,
    contents: Buffer.from(bytes).toString('base64'),
  }));
  const input = {
    branch: { repositoryNameWithOwner: `${owner}/${name}`, branchName: commit.branch },
    expectedHeadOid: commit.expectedHead,
    message: { headline: commit.subject },
    fileChanges: { additions },
  };
  try {
    return { sha: (await api.graphql(MUTATION, { input }, replySchema)).createCommitOnBranch.commit.oid };
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return JSON.stringify((error as { errors?: unknown }).errors ?? '').includes('STALE_DATA') ? 'moved' : 'refused';
  }
}
