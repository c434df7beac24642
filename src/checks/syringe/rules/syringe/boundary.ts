import { fixedExits, type Hook, hex, JUMP_SIZE, label } from '../../hook.ts';
import type { GameCode, Instruction, Lookup } from '../../machine/game-code.ts';
import type { PatchedGame } from '../../machine/patched-game.ts';
import { define, defineRule, inGame, NEEDS_CODE, type SyringeRule } from '../../rule.ts';

/** Where DLLs are loaded from. An address there that the executable lacks may be right for one of them. */
const FIRST_DLL_ADDRESS = 0x10000000;
const CONTEXT_LINES = 2;

/** What lies at `address`, if it is known not to be the start of an instruction. */
async function offBoundary(address: number, hook: Hook, game: PatchedGame): Promise<Lookup | undefined> {
  if (game.isRewritten(address, hook)) return undefined;
  const lookup = await game.code.instructionAt(address);
  if (typeof lookup !== 'string') return lookup.address === address ? undefined : lookup;
  if (lookup === 'data' || (lookup === 'outside' && address < FIRST_DLL_ADDRESS)) return lookup;
  game.noteUnknown(address, hook);
  return undefined;
}

async function explain(verb: string, address: number, lookup: Lookup, hook: Hook, code: GameCode) {
  const subject = `${label(hook)} ${verb} ${hex(address)}`;
  if (typeof lookup === 'string') {
    return {
      description: `${subject}, which is ${lookup === 'data' ? 'data, not code' : 'outside the executable'}.`,
      suggestion: 'Check the address for a missing or wrong digit, and that the executable is the right one.',
    };
  }
  return {
    description: `${subject}, in the middle of an instruction:\n${await disassembly(lookup, code)}`,
    suggestion: `The nearest instructions start at ${hex(lookup.address)} and ${hex(lookup.end)}.`,
  };
}

async function wrongSize(hook: Hook, cut: Instruction, code: GameCode) {
  let enough: Lookup = cut;
  while (typeof enough !== 'string' && enough.end < hook.address + JUMP_SIZE)
    enough = await code.instructionAt(enough.end);
  const sizes = [cut.address, typeof enough === 'string' ? 0 : enough.end]
    .map((end) => end - hook.address)
    .filter((size) => size >= JUMP_SIZE);
  const resized = sizes[0] === undefined ? undefined : hook.resized(sizes[0]);
  return {
    hook,
    about: 'end',
    description: `${label(hook)} has size ${hook.size}, and so ends at ${hex(hook.address + hook.size)}, in the middle of an instruction:\n${await disassembly(cut, code)}`,
    suggestion:
      hook.kind === 'hook' && sizes.length > 0
        ? `Use size ${sizes.map((size) => `${hex(size)}, to end at ${hex(hook.address + size)}`).join(', or ')}.`
        : `Make it end at ${hex(cut.end)}.`,
    fix: resized && { line: resized.line, endLine: resized.line, lines: [resized.text] },
  };
}

/** A code span for each line, so that it still reads where a renderer joins them. */
async function disassembly(cut: Instruction, code: GameCode): Promise<string> {
  const lines = [cut];
  for (let count = 0; count < CONTEXT_LINES; count++) {
    const before = await code.instructionAt((lines[0] ?? cut).address - 1);
    const after = await code.instructionAt((lines.at(-1) ?? cut).end);
    if (typeof before !== 'string') lines.unshift(before);
    if (typeof after !== 'string') lines.push(after);
  }
  return lines.map((line) => `${line === cut ? '→' : ' '} \`${hex(line.address)}  ${line.text}\``).join('\n');
}

export const boundary = defineRule<SyringeRule>({
  id: 'syringe/boundary',
  severity: 'high',
  confidence: 'high',
  fixable: true,
  summary: "A hook's address, its end or a fixed return is not the start of an instruction",
  explanation: `Shows the disassembly and the nearest right values, and offers a fix for a size. Code that cannot be decoded with confidence is named as unknown. ${NEEDS_CODE}`,
  samples: {
    failing: [
      {
        ...inGame(define('0x401003, Unit_Load, 0x5')),
        file: 'Hooks.cpp',
        line: 1,
        fix: 'DEFINE_HOOK(0x401003, Unit_Load, 0x6)',
      },
    ],
    passing: [inGame(define('0x401003, Unit_Load, 0x6'))],
  },

  async find({ changed, game }) {
    if (!game) return [];
    const found = [];
    // A patch of raw bytes may change an operand or data, so it has no boundaries to keep.
    for (const hook of [...changed].filter(({ kind }) => kind !== 'data')) {
      const start = await offBoundary(hook.address, hook, game);
      if (start)
        found.push({ hook, about: 'start', ...(await explain('starts at', hook.address, start, hook, game.code)) });

      // What follows an unconditional jump never runs, so a jump patch may end anywhere.
      const end = hook.address + hook.size;
      if (!start && hook.kind !== 'jump' && hook.size > 0 && !game.isRewritten(end - 1, hook)) {
        const last = await game.code.instructionAt(end - 1);
        if (typeof last === 'string') game.noteUnknown(end, hook);
        else if (last.end !== end) found.push(await wrongSize(hook, last, game.code));
      }

      for (const { target, line } of fixedExits(hook)) {
        const lookup = await offBoundary(target, hook, game);
        if (!lookup) continue;
        const details = await explain(
          hook.kind === 'hook' ? 'returns to' : 'leads to',
          target,
          lookup,
          hook,
          game.code,
        );
        found.push({ hook, about: target, bodyLine: line, ...details });
      }
    }
    return found;
  },
});
