import * as z from 'zod';
import { labelSetting } from './triage.ts';

const weight = (points: number, what: string) => z.number().min(-10_000).max(10_000).default(points).describe(what);

export const tasksSchema = z
  .strictObject({
    weights: z
      .strictObject({
        critical: weight(100, 'For a label with the word critical or p0.'),
        high: weight(50, 'For a label with the word high or p1.'),
        security: weight(40, 'For a label with the word security, vulnerability or cve.'),
        small: weight(20, 'For a label with the word small or quick.'),
        'old-bug': weight(10, 'For a bug over 30 days old.'),
      })
      .prefault({}),
  })
  .prefault({})
  .describe('How open tasks are ranked.');

export type TaskWeights = z.output<typeof tasksSchema>['weights'];

const days = z.number().min(0).max(3650);

export const claimsSchema = z
  .strictObject({
    'max-per-person': z.int().min(1).max(1000).default(3).describe('The most open issues that one person may hold.'),
    'remind-after-days': days.default(10).describe('Idle days before a reminder. With 0, claims never lapse.'),
    'release-after-days': days.default(4).describe('Idle days between the reminder and the release.'),
    label: labelSetting
      .optional()
      .describe("The label of a claimed issue, or false for none. By default the repository's own, or `claimed`."),
  })
  .prefault({})
  .describe('Claims made with `/claim`.');
