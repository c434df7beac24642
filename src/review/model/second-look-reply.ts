import * as z from 'zod';
import { MAX_TITLE_LENGTH, SEVERITIES } from '../../core/finding.ts';
import { shorten } from '../../core/words.ts';
import { editListSchema } from '../fix/edits.ts';
import { prose, word } from './reply.ts';

const label = z
  .union([z.string(), z.number()])
  .transform((value) => String(value).replace(/\D/g, ''))
  .optional()
  .catch(undefined);

// It has the shape of a pass's reply, with more fields. A field that cannot be read is left out, which changes nothing.
const entrySchema = z.object({
  id: label,
  file: z.string().catch(''),
  line: z.coerce.number().catch(0),
  evidence: z.string().optional().catch(undefined),
  title: prose
    .transform((text) => shorten(text.replace(/\s+/g, ' ').replace(/\.$/, ''), MAX_TITLE_LENGTH) || undefined)
    .catch(undefined),
  description: prose.catch(''),
  suggestion: prose.catch(''),
  severity: word.pipe(z.enum(SEVERITIES)).optional().catch(undefined),
  severityReason: prose.catch(''),
  mergeInto: label,
  falsePositive: z.boolean().catch(false),
  falsePositiveReason: prose.catch(''),
  edits: editListSchema.catch([]),
});

export type SecondLookEntry = z.output<typeof entrySchema>;

const list = z.array(z.unknown());
const replySchema = z.union([list, z.object({ findings: list }).transform(({ findings }) => findings)]);

export function readSecondLook(candidates: readonly unknown[]): { findings: SecondLookEntry[] } | undefined {
  const entries = candidates.map((candidate) => replySchema.safeParse(candidate).data).findLast(Boolean);
  return entries && { findings: entries.flatMap((entry) => entrySchema.safeParse(entry).data ?? []) };
}
