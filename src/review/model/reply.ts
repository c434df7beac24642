import * as z from 'zod';
import { ModelError } from '../../adapters/models/model.ts';
import { type Confidence, isAtLeast, SEVERITIES } from '../../core/finding.ts';
import { redact } from '../../core/redact.ts';
import { plural, shorten } from '../../core/words.ts';
import { isRecord, type NormalEntry, normalizeEntry } from './reply-fields.ts';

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
  /** It is 0 if only the quote gives the place. */
  line: z.int().catch(0),
  severity: z.enum(SEVERITIES),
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
  /** How many of the malformed are high or critical. With any, the pass has failed. */
  unreadSerious: number;
}

const LIST_NAMES = /^(?:findings|issues|comments)$/i;

/**
 * One malformed finding does not lose the rest. A reply in which all are is unusable: it must not pass for
 * "nothing found".
 */
export function readFindings(candidates: readonly unknown[]): PassReply | undefined {
  const entries = finalAnswer(candidates)?.findings.map(normalizeEntry);
  if (!entries) return undefined;
  const findings = entries
    .flatMap((entry) => readEntry(entry) ?? [])
    .sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity))
    .slice(0, MAX_FINDINGS);
  if (entries.length > 0 && findings.length === 0) return undefined;
  return {
    findings,
    malformed: entries.length - findings.length,
    unreadSerious: entries.filter(isSerious).length - findings.filter(isSerious).length,
  };
}

/** The failure of a pass whose reply holds a serious finding that could not be read. Its other findings still count. */
export function unreadError({ unreadSerious }: Partial<PassReply> = {}): ModelError | undefined {
  if (!unreadSerious) return undefined;
  return new ModelError(`${plural(unreadSerious, 'serious finding')} in the model's reply could not be read`);
}

/**
 * The last list that reports something, as those before it are drafts. So an empty list or an example that the
 * model quotes after its answer hides nothing.
 */
export function finalAnswer(candidates: readonly unknown[]): { findings: unknown[] } | undefined {
  const answers = candidates.flatMap((candidate) => {
    if (Array.isArray(candidate)) return { findings: candidate as unknown[] };
    if (!isRecord(candidate)) return [];
    const lists = Object.entries(candidate).flatMap(([name, list]) =>
      LIST_NAMES.test(name) && Array.isArray(list) ? [list as unknown[]] : [],
    );
    return lists.length > 0 ? { ...candidate, findings: lists.flat() } : [];
  });
  const lastWith = (matches: (entry: NormalEntry) => unknown) =>
    answers.findLast(({ findings }) => findings.map(normalizeEntry).some(matches));
  return (
    lastWith((entry) => readEntry(entry) ?? isSerious(entry)) ??
    lastWith(({ severity, file, description }) => severity && (file ?? description)) ??
    answers.at(-1)
  );
}

function readEntry(entry: NormalEntry): ReplyEntry | undefined {
  const finding = findingSchema.safeParse(entry).data;
  return finding && (finding.line > 0 || finding.evidence?.trim()) ? finding : undefined;
}

function isSerious({ severity }: Pick<NormalEntry, 'severity'>): boolean {
  return severity !== undefined && isAtLeast(severity, 'high');
}
