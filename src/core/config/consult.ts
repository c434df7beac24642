import * as z from 'zod';

export const TOOL_NAMES = ['claude', 'gemini', 'codex', 'opencode', 'copilot'] as const;
export type ToolName = (typeof TOOL_NAMES)[number];

export const EFFORTS = ['low', 'medium', 'high', 'max'] as const;
export type Effort = (typeof EFFORTS)[number];

// Both values become arguments, so neither may start with a dash.
// A provider is refused, as it would pick a host and a key.
const setting = z
  .strictObject({
    model: z.string().regex(/^[A-Za-z0-9][\w.-]{0,99}$/, 'expected a model id, with no provider before it'),
    reasoning: z.string().regex(/^[a-z]{1,20}$/, 'expected one word, such as high'),
  })
  .partial()
  .optional();

const efforts = z.strictObject({ low: setting, medium: setting, high: setting, max: setting }).optional();

export const consultSchema = z
  .strictObject({ claude: efforts, gemini: efforts, codex: efforts, opencode: efforts, copilot: efforts })
  .default({})
  .describe('The model and reasoning setting that `proofmark consult` uses, by tool and effort.');

export type EffortOverrides = z.output<typeof consultSchema>;
