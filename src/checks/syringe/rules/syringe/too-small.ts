import { canReturnZero, type Hook, hex, isOwn, JUMP_SIZE, label, neverReturnsZero } from '../../hook.ts';
import { MAX_INSTRUCTION_SIZE } from '../../machine/game-code.ts';
import { isPadding } from '../../machine/padding.ts';
import type { PatchedGame } from '../../machine/patched-game.ts';
import { define, defineRule, type SyringeRule, source } from '../../rule.ts';

/** Whether the bytes that a small hook destroys and does not replay are padding. Undefined if that is unknown. */
async function liesOverPadding(hook: Hook, game: PatchedGame | undefined): Promise<boolean | undefined> {
  const overwritten = game?.overwritten.get(hook);
  if (!game || !overwritten) return undefined;
  const end = hook.address + hook.size;
  const last = overwritten.findLast(({ address }) => address < end);
  const isRunInto = last?.flow !== 'return' && last?.flow !== 'jump';
  const bytes = await game.code.bytes(end, JUMP_SIZE + MAX_INSTRUCTION_SIZE);
  if (bytes.length === 0) return undefined;
  return (last?.end ?? end) === end && isPadding(bytes, JUMP_SIZE - hook.size, isRunInto);
}

export const tooSmall = defineRule<SyringeRule>({
  id: 'syringe/too-small',
  severity: 'high',
  confidence: 'high',
  summary: 'A hook steals fewer than the 5 bytes that Syringe overwrites',
  explanation:
    'After `return 0` the game runs without the bytes between. It is a warning where the hook never returns 0, where the executable shows padding, or where another hook of the project steals enough at that address.',
  samples: {
    failing: [{ ...source(define('0x401009, Unit_Test, 0x2')), line: 1 }],
    passing: [source(define('0x401003, Unit_Load, 0x6'))],
  },

  async find({ changed, index, game }) {
    const found = [];
    for (const hook of [...changed].filter(({ kind, size }) => kind === 'hook' && size < JUMP_SIZE)) {
      const isPadded = await liesOverPadding(hook, game);
      // A chain steals its largest size. Another DLL cannot be relied on for that, as it may be absent.
      const chain = index
        .covering(hook.address)
        .filter((other) => other.kind === 'hook' && other.address === hook.address);
      const larger = chain.find((other) => isOwn(other) && other.size >= JUMP_SIZE && other.when.length === 0);
      const lost = `${JUMP_SIZE - hook.size === 1 ? 'byte' : `${JUMP_SIZE - hook.size} bytes`} at ${hex(hook.address + hook.size)}`;
      const mitigation = isPadded
        ? `That is harmless here: the executable shows padding in the ${lost}.`
        : larger
          ? `That is harmless while \`${larger.name}\` steals more at the same address.`
          : neverReturnsZero(hook)
            ? 'That is harmless while it never returns 0.'
            : !canReturnZero(hook) && `If it ever returns 0, the game loses the ${lost}.`;
      const consequence = `It can return 0, and the game then runs without the ${lost}${isPadded === undefined ? ', which is safe only over padding' : ''}.`;
      found.push({
        hook,
        severity: mitigation ? 'medium' : 'high',
        description: `${label(hook)} has size ${hook.size}, and Syringe always overwrites ${JUMP_SIZE} bytes. ${mitigation || consequence}`,
        suggestion: `Give it the size of the whole instructions that cover ${JUMP_SIZE} bytes.`,
      } as const);
    }
    return found;
  },
});
