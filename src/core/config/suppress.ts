import * as z from 'zod';
import { globs } from './values.ts';

export const suppressSchema = z
  .array(
    z.strictObject({
      rule: z.string().describe('A rule id, or a prefix such as `security`.'),
      paths: globs.default(['**']).describe('Where it applies, written as in `.gitignore`.'),
      reason: z.string({ error: 'expected a reason' }).trim().min(1, 'expected a reason').max(500),
    }),
  )
  .max(500)
  .default([])
  .describe('Findings to keep on record without posting them or counting them against the verdict.');
