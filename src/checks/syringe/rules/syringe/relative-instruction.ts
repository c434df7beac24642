import { canReturnZero, hex, label } from '../../hook.ts';
import { define, defineRule, inGame, NEEDS_CODE, type SyringeRule } from '../../rule.ts';

export const relativeInstruction = defineRule<SyringeRule>({
  id: 'syringe/relative-instruction',
  severity: 'high',
  confidence: 'high',
  summary: 'A hook steals a relative jump or call, and can return 0',
  explanation: `The classic loader replays the bytes at another address, from where the branch goes astray. With \`syringe.loader: syringe-ex\`, only \`loop\` and \`jecxz\` are reported. ${NEEDS_CODE}`,
  samples: {
    failing: [{ ...inGame(define('0x40100D, Unit_Call, 0x5')), file: 'Hooks.cpp', line: 1 }],
    passing: [inGame(define('0x40100D, Unit_Call, 0x5', 'return 0x401012;'))],
  },

  *find({ game, loader }) {
    for (const [hook, overwritten] of game?.overwritten ?? []) {
      if (hook.kind !== 'hook' || !canReturnZero(hook)) continue;
      const stolen = overwritten.filter(({ end }) => end <= hook.address + hook.size);
      const broken = stolen.find(({ target, end, isShortOnly }) => {
        // A branch that stays within the replayed bytes moves with them.
        const staysWithin =
          target !== undefined && target > hook.address && target <= hook.address + hook.size && target !== end;
        return target !== undefined && (loader === 'classic' ? !staysWithin : isShortOnly);
      });
      if (!broken) continue;
      const isClassic = loader === 'classic';
      yield {
        hook,
        description: `${label(hook)} steals \`${broken.text}\` at ${hex(broken.address)}, and can return 0. ${isClassic ? 'The classic loader' : 'Even SyringeEx'} replays that instruction unchanged at another address, from where it goes astray.`,
        suggestion: `Do its work in the hook and return an address, or hook other instructions.${isClassic && !broken.isShortOnly ? ' If players use SyringeEx, set `syringe.loader: syringe-ex`.' : ''}`,
      };
    }
  },
});
