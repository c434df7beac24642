import { fixedExits, type Hook, hex, isInside, isOwn, label, neverReturnsZero } from '../../hook.ts';
import { reachable } from '../../machine/game-code.ts';
import type { PatchedGame } from '../../machine/patched-game.ts';
import { define, defineRule, inGame, NEEDS_CODE, type SyringeRule } from '../../rule.ts';

/** Whether the project's hooks keep control from ever reaching a branch, as when one replaces a whole loop. */
async function isCutOff(branch: number, hook: Hook, game: PatchedGame): Promise<boolean> {
  const flow = await game.flowAt(branch);
  if (!flow) return false;
  const next = (address: number): readonly number[] => {
    const here = [hook, ...game.othersAt(address, hook)].filter((patch) => patch.address === address);
    const own = here.filter(isOwn).filter(({ kind }) => kind === 'hook' || kind === 'jump');
    const targets = own.flatMap((patch) => fixedExits(patch).map(({ target }) => target));
    const isDiverted = own.some((patch) => patch.kind === 'jump' || neverReturnsZero(patch));
    return isDiverted ? targets : [...targets, ...flow.next(address)];
  };
  const { entry } = flow.function;
  // Without the hooks it must be reachable, or else it lies behind a table that we cannot follow.
  const live = reachable([entry], next);
  const isDead =
    !live.has(branch) || game.othersAt(branch, hook).some((patch) => isOwn(patch) && patch.kind !== 'hook');
  return isDead && reachable([entry], (address) => flow.next(address)).has(branch);
}

export const jumpIntoHook = defineRule<SyringeRule>({
  id: 'syringe/jump-into-hook',
  severity: 'high',
  confidence: 'high',
  summary: 'Game code branches into the bytes that a hook overwrites',
  explanation: `A branch to the hook's first byte is fine, and so is one that the hook itself cuts off. ${NEEDS_CODE}`,
  samples: {
    failing: [{ ...inGame(define('0x40100D, Unit_Call, 0xB', 'return 0x401018;')), file: 'Hooks.cpp', line: 1 }],
    passing: [inGame(define('0x401012, Unit_Load, 0x6', 'return 0x401018;'))],
  },

  async find({ game }) {
    if (!game) return [];
    const found = [];
    for (const [hook, overwritten] of game.overwritten) {
      for (const { address } of overwritten.slice(1)) {
        for (const from of await game.code.branchesTo(address)) {
          if (from === hook.address || isInside(from, hook) || (await isCutOff(from, hook, game))) continue;
          const branch = await game.code.instructionAt(from);
          found.push({
            hook,
            about: address,
            description: `The game branches to ${hex(address)}, inside ${label(hook)}, from ${hex(from)}${typeof branch === 'string' ? '' : ` (\`${branch.text}\`)`}. The code there is overwritten.`,
            suggestion: `Move it so that it starts at ${hex(address)} or ends before it.`,
          });
          break;
        }
      }
    }
    return found;
  },
});
