import { endOf, hex, keyWithOwner, label, labelWithOwner, replacesListed } from '../../hook.ts';
import { define, defineRule, type SyringeRule, source } from '../../rule.ts';

export const overlap = defineRule<SyringeRule>({
  id: 'syringe/overlap',
  severity: 'high',
  confidence: 'high',
  summary: "A hook's bytes partly overlap another hook or patch",
  explanation:
    "Whichever is written last destroys the other's jump. Hooks in `#if` branches that exclude each other are not compared.",
  samples: {
    failing: [{ ...source(define('0x401001, Unit_Start, 0x8'), define('0x401003, Unit_Load, 0x6')), line: 6 }],
    passing: [source(define('0x401003, Unit_Load, 0x6'), define('0x401009, Unit_Test, 0x9'))],
  },

  *find({ overlaps }) {
    for (const [hook, others] of overlaps) {
      for (const other of others) {
        if (hook.address === other.address || replacesListed(hook, other)) continue;
        const [first, last] = [Math.max(hook.address, other.address), Math.min(endOf(hook), endOf(other)) - 1];
        const shared = first === last ? hex(first) : `${hex(first)}–${hex(last)}`;
        yield {
          hook,
          other,
          about: keyWithOwner(other),
          description: `${label(hook)} overlaps ${labelWithOwner(other)}. Both write ${shared}, so one destroys the other's code.`,
          suggestion: `Use the same address, ${hex(other.address)}, or move it clear of that range.`,
        };
      }
    }
  },
});
