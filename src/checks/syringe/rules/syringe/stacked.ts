import { uniqueBy } from '../../../../core/collections.ts';
import { type Hook, isOwn, keyWithOwner, type ListedHook, label, labelWithOwner, replacesListed } from '../../hook.ts';
import { define, defineRule, type SyringeRule, source } from '../../rule.ts';

function describe(hook: Hook, other: Hook | ListedHook) {
  const [ours, theirs] = [label(hook), labelWithOwner(other)];
  if (replacesListed(hook, other)) {
    return {
      description: `The patch ${ours} is written over the start of ${theirs}, which then no longer runs.`,
      suggestion: 'Nothing to do if that is the intent.',
    };
  }
  const areHooks = hook.kind === 'hook' && other.kind === 'hook';
  const consequence = areHooks
    ? 'They run in turn, until one returns an address.'
    : 'Only the one that is written last takes effect.';
  const subject = `${ours} has the same address as ${theirs}`;
  if (hook.size === other.size) {
    return { description: `${subject}. ${consequence}`, suggestion: 'Check that either order works.' };
  }
  return {
    severity: 'medium',
    description: `${subject}, with size ${hook.size} against ${other.size}. ${areHooks ? 'Syringe steals the larger size for both.' : consequence}`,
    suggestion: 'Check which size is right, and that either order works.',
  } as const;
}

export const stacked = defineRule<SyringeRule>({
  id: 'syringe/stacked',
  severity: 'low',
  confidence: 'high',
  summary: 'A hook has the same address as another',
  explanation:
    "Syringe chains them, and the first to return an address ends the chain. It is a warning where their sizes differ. A patch laid over the start of another extension's hook is a note.",
  samples: {
    failing: [{ ...source(define('0x401003, Unit_Load, 0x6'), define('0x401003, Unit_Log, 0x6')), line: 6 }],
    passing: [
      source(
        '#ifdef DEBUG',
        define('0x401003, Unit_Log, 0x6'),
        '#else',
        define('0x401003, Unit_Load, 0x6'),
        '#endif\n',
      ),
    ],
  },

  *find({ overlaps }) {
    for (const [hook, others] of overlaps) {
      const stack = others.filter((other) => other.address === hook.address || replacesListed(hook, other));
      // Of the project's own chain, one hook of the same size and one of another are enough to name.
      const own = uniqueBy(stack.filter(isOwn), ({ size }) => size === hook.size);
      for (const other of [...stack.filter((listed) => !isOwn(listed)), ...own]) {
        yield { hook, other, about: keyWithOwner(other), ...describe(hook, other) };
      }
    }
  },
});
