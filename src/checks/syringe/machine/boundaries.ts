import { finding, type HookFinding } from '../finding.ts';
import { fixedExits, type Hook, hex, JUMP_SIZE, label } from '../hook.ts';
import { boundary } from '../rules.ts';
import type { GameCode, Place } from './game-code.ts';
import type { Instruction } from './instruction.ts';
import type { Surroundings } from './surroundings.ts';

/** Where DLLs are loaded from. An address there that the executable lacks may be right for one of them. */
const FIRST_DLL_ADDRESS = 0x10000000;
const CONTEXT_LINES = 2;

/** Checks that a hook starts, ends and returns where instructions start. */
export async function checkBoundaries(hook: Hook, around: Surroundings): Promise<HookFinding[]> {
  const findings: HookFinding[] = [];
  const start = await misplaced(hook.address, hook, around);
  if (start)
    findings.push(
      finding(boundary, hook, {
        about: 'start',
        ...(await explain('starts at', hook.address, start, hook, around.code)),
      }),
    );

  // What follows an unconditional jump never runs, so a jump patch may end anywhere.
  const end = hook.address + hook.size;
  if (!start && hook.kind !== 'jump' && hook.size > 0 && !around.isRewritten(end - 1, hook)) {
    const last = await around.code.place(end - 1);
    if (typeof last === 'string') around.noteUnknown(end, hook);
    else if (last.end !== end) findings.push(await wrongSize(hook, last, around.code));
  }

  for (const { target, line } of fixedExits(hook)) {
    const place = await misplaced(target, hook, around);
    if (!place) continue;
    const details = await explain(hook.kind === 'hook' ? 'returns to' : 'leads to', target, place, hook, around.code);
    findings.push(finding(boundary, hook, { about: target, bodyLine: line, ...details }));
  }
  return findings;
}

/** What lies at `address`, if it is known not to be the start of an instruction. */
async function misplaced(address: number, hook: Hook, around: Surroundings): Promise<Place | undefined> {
  if (around.isRewritten(address, hook)) return undefined;
  const place = await around.code.place(address);
  if (typeof place !== 'string') return place.address === address ? undefined : place;
  if (place === 'data' || (place === 'outside' && address < FIRST_DLL_ADDRESS)) return place;
  around.noteUnknown(address, hook);
  return undefined;
}

async function explain(
  verb: string,
  address: number,
  place: Place,
  hook: Hook,
  code: GameCode,
): Promise<{ description: string; suggestion: string }> {
  const subject = `${label(hook)} ${verb} ${hex(address)}`;
  if (typeof place === 'string') {
    return {
      description: `${subject}, which is ${place === 'data' ? 'data, not code' : 'outside the executable'}.`,
      suggestion: 'Check the address for a missing or wrong digit, and that the executable is the right one.',
    };
  }
  return {
    description: `${subject}, in the middle of an instruction:\n${await disassembly(place, code)}`,
    suggestion: `The nearest instructions start at ${hex(place.address)} and ${hex(place.end)}.`,
  };
}

async function wrongSize(hook: Hook, cut: Instruction, code: GameCode): Promise<HookFinding> {
  let enough: Place = cut;
  while (typeof enough !== 'string' && enough.end < hook.address + JUMP_SIZE) enough = await code.place(enough.end);
  const sizes = [cut.address, typeof enough === 'string' ? 0 : enough.end]
    .map((end) => end - hook.address)
    .filter((size) => size >= JUMP_SIZE);
  const resized = sizes[0] === undefined ? undefined : hook.resized(sizes[0]);
  return finding(boundary, hook, {
    about: 'end',
    description: `${label(hook)} has size ${hook.size}, and so ends at ${hex(hook.address + hook.size)}, in the middle of an instruction:\n${await disassembly(cut, code)}`,
    suggestion:
      hook.kind === 'hook' && sizes.length > 0
        ? `Use size ${sizes.map((size) => `${hex(size)}, to end at ${hex(hook.address + size)}`).join(', or ')}.`
        : `Make it end at ${hex(cut.end)}.`,
    fix: resized && { line: resized.line, endLine: resized.line, lines: [resized.text] },
  });
}

/** A code span for each line, so that it still reads where a renderer joins them. */
async function disassembly(cut: Instruction, code: GameCode): Promise<string> {
  const lines = [cut];
  for (let count = 0; count < CONTEXT_LINES; count++) {
    const [before, after] = [
      await code.place((lines[0] ?? cut).address - 1),
      await code.place((lines.at(-1) ?? cut).end),
    ];
    if (typeof before !== 'string') lines.unshift(before);
    if (typeof after !== 'string') lines.push(after);
  }
  return lines.map((line) => `${line === cut ? '→' : ' '} \`${hex(line.address)}  ${line.text}\``).join('\n');
}
