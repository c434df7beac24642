import * as z from 'zod';
import { toggle } from './values.ts';

export const ISSUE_TYPES = ['bug', 'feature', 'question', 'documentation'] as const;
export type IssueType = (typeof ISSUE_TYPES)[number];

// biome-ignore format: one line for each facet
export const LABEL_ROLES = [
  ...ISSUE_TYPES,
  'security',
  'critical', 'high', 'medium', 'low',
  'small', 'medium-size', 'large',
] as const;
export type LabelRole = (typeof LABEL_ROLES)[number];

/** A label's name, or false for none. */
export const labelSetting = z.preprocess(
  (value) => (typeof value === 'string' && /^(?:off|false|no)$/i.test(value) ? false : value),
  z.union([z.string().trim().min(1).max(50), z.literal(false)], { error: "expected a label's name, or false" }),
);

const labels = Object.fromEntries(LABEL_ROLES.map((role) => [role, labelSetting.optional()]));

export const triageSchema = z
  .strictObject({
    enabled: toggle.default(true).describe('Label an issue when it is opened, edited or reopened.'),
    threshold: z.number().min(0.5).max(1).default(0.8).describe('How likely a label must be before it is given.'),
    labels: z
      .strictObject(labels as Record<LabelRole, z.ZodOptional<typeof labelSetting>>)
      .default({})
      .describe("The label for each role, or false for none. Others are found among the repository's labels."),
    'create-labels': toggle.default(false).describe('Create a label that the repository lacks.'),
    related: toggle.default(false).describe('Comment once with a list of possibly related issues.'),
  })
  .prefault({})
  .describe('Labels for new issues.');

export type TriageConfig = z.output<typeof triageSchema>;
