import { isOwn, keyOf, labelWithOwner, neverReturnsZero } from '../../hook.ts';
import { define, defineRule, type SyringeRule, source } from '../../rule.ts';

export const shadowed = defineRule<SyringeRule>({
  id: 'syringe/shadowed',
  severity: 'medium',
  confidence: 'high',
  summary: 'A hook never runs, as an earlier one at its address never returns 0',
  explanation:
    'Within a file, the order is that of the source. Between files it is that of the `.vcxproj`, or else of their paths.',
  samples: {
    failing: [
      { ...source(define('0x401003, Unit_Skip, 0x6', 'return 0x401012;'), define('0x401003, Unit_Log, 0x6')), line: 6 },
    ],
    passing: [source(define('0x401003, Unit_Log, 0x6'), define('0x401003, Unit_Skip, 0x6', 'return 0x401012;'))],
  },

  *find({ overlaps, index }) {
    for (const [hook, others] of overlaps) {
      for (const other of others.filter(isOwn)) {
        const [first, second] = index.isBefore(other, hook) ? [other, hook] : [hook, other];
        const isChain = other.address === hook.address && hook.kind === 'hook' && other.kind === 'hook';
        if (!isChain || !neverReturnsZero(first)) continue;
        const isSameFile = first.file === second.file;
        yield {
          hook,
          about: keyOf(other),
          other,
          confidence: isSameFile ? 'high' : 'medium',
          description: `${labelWithOwner(second)} never runs: ${labelWithOwner(first)} ${isSameFile ? 'comes' : 'is linked'} before it and never returns 0.`,
          suggestion: `Merge the two, or let \`${first.name}\` return 0 where the other has work to do.`,
        };
        break;
      }
    }
  },
});
