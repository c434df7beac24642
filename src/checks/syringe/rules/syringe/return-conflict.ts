import { endOf, fixedExits, type Hook, hex, isInside, isOwn, keyOf, label, labelWithOwner } from '../../hook.ts';
import { define, defineRule, type SyringeRule, source } from '../../rule.ts';

const verbOf = ({ kind }: Hook): string => (kind === 'hook' ? 'returns' : kind === 'call' ? 'calls' : 'jumps');

export const returnConflict = defineRule<SyringeRule>({
  id: 'syringe/return-conflict',
  severity: 'high',
  confidence: 'high',
  summary: 'A hook returns into the middle of a hook, or to its own address',
  explanation:
    'The game would run the inside of a jump, or enter the hook without end. A new hook over the target of an old return is reported too. The start of another hook is a legal target.',
  samples: {
    failing: [
      {
        ...source(define('0x401012, Unit_Skip, 0x6', 'return 0x401003;'), define('0x401001, Unit_Start, 0x8')),
        line: 3,
      },
    ],
    passing: [source(define('0x401012, Unit_Skip, 0x6', 'return 0x401001;'), define('0x401001, Unit_Start, 0x8'))],
  },

  *find({ hooks, changed, index }) {
    for (const hook of hooks) {
      for (const { target, line: bodyLine } of fixedExits(hook)) {
        if (changed.has(hook) && target === hook.address) {
          yield {
            hook,
            bodyLine,
            about: hook.address,
            description: `${label(hook)} ${verbOf(hook)} to its own address, ${hex(hook.address)}, and so runs again and again.`,
            suggestion: 'Return 0 to run the stolen instructions, or an address past them.',
          };
        }
        // A patch of raw bytes is new code, whose instructions may start anywhere.
        const covering = index.near(hook, target).filter((other) => other.kind !== 'data' && isInside(target, other));
        const [other] = covering;
        const newHook = covering.filter(isOwn).find((own) => changed.has(own));
        if (changed.has(hook) && other) {
          yield {
            hook,
            bodyLine,
            about: target,
            other,
            description: `${label(hook)} ${verbOf(hook)} to ${hex(target)}, inside ${other === hook ? 'its own bytes' : labelWithOwner(other)}. The game's code there is overwritten.`,
            suggestion: `Go to ${other === hook ? '' : `its start, ${hex(other.address)}, or to `}${hex(endOf(other))} or later.`,
          };
        } else if (newHook) {
          yield {
            hook: newHook,
            other: hook,
            about: `${keyOf(hook)}:${target}`,
            description: `${label(newHook)} overwrites ${hex(target)}, to which ${labelWithOwner(hook)} ${verbOf(hook)}.`,
            suggestion: `Move it so that it starts at ${hex(target)} or ends before it.`,
          };
        }
      }
    }
  },
});
