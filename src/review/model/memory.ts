import * as z from 'zod';
import { SEVERITIES } from '../../core/finding.ts';

const rememberedSchema = z
  .object({
    passes: z.array(z.string()),
    file: z.string(),
    line: z.int(),
    endLine: z.int(),
    severity: z.enum(SEVERITIES),
    confidence: z.enum(['high', 'medium', 'low']),
    description: z.string(),
    suggestion: z.string(),
    status: z.enum(['open', 'false-positive', 'fixed']),
    reason: z.string().optional(),
    title: z.string().optional(),
    loweredFrom: z.enum(SEVERITIES).optional(),
    cause: z.string().optional(),
    isMerged: z.boolean().optional(),
    isSettled: z.boolean().optional(),
    /** Hashes of its line and of those above and below, by which it is found again. */
    marks: z.tuple([z.string(), z.string(), z.string()]),
  })
  .transform((stored) => ({ ...stored, rule: `model/${stored.passes[0]}` }));

/** The memory is stored in reports and saved blocks, so its field names cannot change. It holds no code, only hashes. */
export const memorySchema = z.object({
  /** For each file that all its passes have read, a hash of each line that the change adds or removes there. */
  read: z.array(z.object({ file: z.string(), lines: z.string(), isQuick: z.boolean().optional() })),
  /** The model's diagnostics. */
  claims: z.array(rememberedSchema),
  /** Why the review is blocked. It stays so until a person decides. */
  block: z.string().optional(),
});

export type ModelMemory = z.output<typeof memorySchema>;
export type Remembered = ModelMemory['claims'][number];

export function memoryOf(report: { memory?: unknown } | undefined): ModelMemory | undefined {
  return memorySchema.optional().parse(report?.memory);
}
