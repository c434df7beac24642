import * as z from 'zod';
import { globs } from './values.ts';

const instruction = z.string().trim().min(1).max(4000);

export const passesSchema = z
  .array(
    z.strictObject({
      name: z
        .string()
        .regex(/^[a-z][a-z0-9-]{0,39}$/, 'expected lower-case letters, digits and hyphens')
        .describe("Its check and its rule are `model/NAME`. A built-in pass's name replaces that pass."),
      focus: instruction.describe('What it looks for.'),
      paths: globs.optional().describe('It runs only when one of these changed. By default it always does.'),
    }),
  )
  .max(10)
  .default([])
  .describe("Model passes of the repository's own.");

export const instructionsSchema = z
  .array(z.strictObject({ paths: globs.default(['**']), text: instruction }))
  .max(50)
  .default([])
  .describe('What every model pass is told when it reads these paths.');
