import * as z from 'zod';
import type { Repository } from './app.ts';
import { isRefusal } from './errors.ts';
import type { User } from './shapes.ts';

const permissionSchema = z.object({ permission: z.string(), user: z.object({ id: z.number().optional() }).nullish() });

/** Asks GitHub now. A comment's `author_association` is a relationship, not a permission. */
export async function hasWriteAccess({ api }: Repository, user: Pick<User, 'id' | 'login'>): Promise<boolean> {
  try {
    const path = '/repos/{owner}/{repo}/collaborators/{username}/permission';
    const reply = await api.get(path, { username: user.login }, permissionSchema);
    // A login can pass to another account. An id cannot.
    return ['admin', 'maintain', 'write'].includes(reply.permission) && (reply.user?.id ?? user.id) === user.id;
  } catch (error) {
    if (isRefusal(error)) return false;
    throw error;
  }
}
