import { realpath } from 'node:fs/promises';
import { UserError } from '../core/errors.ts';
import type { Git } from '../git/run.ts';
import { openCheckout } from '../git/work-tree.ts';

export interface Project {
  root: string;
  /** Absent outside a checkout. */
  git?: Git;
}

/** The checkout that we stand in, or else the current folder. */
export async function currentProject(): Promise<Project> {
  try {
    const git = await openCheckout(process.cwd());
    return { root: git.dir, git };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { root: await realpath(process.cwd()) };
  }
}
