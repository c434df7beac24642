import * as z from 'zod';

export const lintSchema = z
  .strictObject({
    'description-budget': z
      .int()
      .min(1)
      .default(15_000)
      .describe('The most characters that the descriptions of one set of skills may take together.'),
  })
  .prefault({})
  .describe('Settings for the linters of agent files.');

export type LintConfig = { lint: z.output<typeof lintSchema> };
