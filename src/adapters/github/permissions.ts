import * as z from 'zod';
import type { Repository } from './app.ts';
import { isRefusal } from './errors.ts';
import type { User } from './shapes.ts';

const permissionSchema = z.object({ permission: z.string(), user: z.object({ id: z.number().optional() }).nullish() });

/** Asks GitHub each time, because a comment's `author_association` does not say what its author may do. */
export async function hasWriteAccess({ api }: Repository, user: Pick<User, 'id' | 'login'>): Promise<boolean> {
  try {
    const path = '/repos/{owner}/{repo}/collaborators/{username}/permission';
    const reply = await api.get(path, { username: user.login }, permissionSchema);
    // The id is compared too, because a login can pass to another account.
    return ['admin', 'maintain', 'write'].includes(reply.permission) && (reply.user?.id ?? user.id) === user.id;
  } catch (error) {
    if (isRefusal(error)) return false;
    throw error;
  }
}
