import * as z from 'zod';
import { type Confidence, SEVERITIES } from '../../core/finding.ts';
import { redact } from '../../core/redact.ts';
import { shorten } from '../../core/words.ts';

const MAX_FINDINGS = 200;

export const prose = z.string().transform((text) => shorten(redact(text.trim()), 2000));
export const word = z.string().trim().toLowerCase();

const confidence = z.union([
  word.pipe(z.enum(['high', 'medium', 'low'])),
  z
    .number()
    .min(0)
    .max(1)
    .transform((value): Confidence => (value >= 0.8 ? 'high' : value >= 0.5 ? 'medium' : 'low')),
]);

// Lenient wherever a fault need not cost the finding. No fault can turn into a flag.
const findingSchema = z.object({
  file: z.string().min(1),
  line: z.union([z.number(), z.string().regex(/^\d+$/).transform(Number)]).pipe(z.int()),
  severity: word.pipe(z.enum(SEVERITIES)),
  description: prose.refine((text) => text !== ''),
  suggestion: prose.catch(''),
  confidence: confidence.catch('medium'),
  evidence: z
    .string()
    .transform((text) => redact(text).slice(0, 4000))
    .optional()
    .catch(undefined),
  /** Unchanged code that the change breaks. */
  breaks: z.object({ file: z.string(), line: z.coerce.number().int().positive() }).optional().catch(undefined),
  /** The pass to which a quick review assigns it. */
  pass: word.optional().catch(undefined),
  falsePositive: z.boolean().catch(false),
  falsePositiveReason: prose.catch(''),
});

/** A finding as a model gave it, before the contract has judged it. */
export type ReplyEntry = z.output<typeof findingSchema>;

export interface PassReply {
  findings: ReplyEntry[];
  malformed: number;
}

const replySchema = z.object({ findings: z.array(z.unknown()) });

/**
 * One malformed finding does not lose the rest. A reply in which all are is unusable: it must not pass for
 * "nothing found". Of several lists all count, so that a quoted empty one cannot hide the real one.
 */
export function readFindings(candidates: readonly unknown[]): PassReply | undefined {
  const lists = candidates.flatMap((candidate) => replySchema.safeParse(candidate).data ?? []);
  const entries = lists.flatMap((list) => list.findings);
  const findings = entries
    .flatMap((entry) => findingSchema.safeParse(entry).data ?? [])
    .sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity))
    .slice(0, MAX_FINDINGS);
  if (lists.length === 0 || (entries.length > 0 && findings.length === 0)) return undefined;
  return { findings, malformed: entries.length - findings.length };
}
