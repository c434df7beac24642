// The parts of GitHub's objects that we use, the same in replies and in webhooks.
import * as z from 'zod';

export const shaSchema = z.string().regex(/^[0-9a-f]{40}(?:[0-9a-f]{24})?$/);

/** Safe in a refspec: git allows none of these in a ref's name. */
export const refNameSchema = z.string().regex(/^[^\0- :~^?*[\\\x7f]+$/);

export const userSchema = z.object({ id: z.number(), login: z.string(), type: z.string().default('User') });
export type User = z.infer<typeof userSchema>;

export const repositorySchema = z.object({ id: z.number(), name: z.string(), owner: z.object({ login: z.string() }) });

export const commentSchema = z.object({
  id: z.number(),
  body: z
    .string()
    .nullish()
    .transform((body) => body ?? ''),
  /** Null once the account is deleted. */
  user: userSchema.nullish(),
  in_reply_to_id: z.number().nullish(),
  created_at: z.coerce.date().optional(),
  updated_at: z.coerce.date().optional(),
});
export type Comment = z.infer<typeof commentSchema>;

export const createdSchema = z.object({ id: z.number() });

export function isBot(user: User): boolean {
  return user.type === 'Bot' || user.login.endsWith('[bot]');
}
