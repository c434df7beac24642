import { finding, type HookFinding } from '../finding.ts';
import {
  canReturnZero,
  endOf,
  fixedExits,
  type Hook,
  hex,
  isInside,
  JUMP_SIZE,
  label,
  neverReturnsZero,
} from '../hook.ts';
import { jumpIntoHook, relativeInstruction } from '../rules.ts';
import { type GameCode, reachable } from './game-code.ts';
import { type Instruction, MAX_INSTRUCTION_SIZE } from './instruction.ts';
import { isPadding } from './padding.ts';
import type { Surroundings } from './surroundings.ts';

/** The known instructions that start within the bytes that a hook overwrites. None if its own start is unknown. */
export async function overwrittenBy(hook: Hook, code: GameCode): Promise<Instruction[]> {
  const instructions: Instruction[] = [];
  for (let address = hook.address; address < endOf(hook); address++) {
    const place = await code.place(address);
    if (typeof place === 'string' || place.address !== address) {
      if (address === hook.address) break;
    } else {
      instructions.push(place);
      address = place.end - 1;
    }
  }
  return instructions;
}

/** Whether the bytes that a small hook destroys and does not replay are padding. Undefined if that is unknown. */
export async function liesOverPadding(
  hook: Hook,
  overwritten: Instruction[],
  code: GameCode,
): Promise<boolean | undefined> {
  if (hook.size >= JUMP_SIZE) return undefined;
  const end = hook.address + hook.size;
  const last = overwritten.findLast(({ address }) => address < end);
  const isRunInto = last?.flow !== 'return' && last?.flow !== 'jump';
  const bytes = await code.bytes(end, JUMP_SIZE + MAX_INSTRUCTION_SIZE);
  if (bytes.length === 0) return undefined;
  return (last?.end ?? end) === end && isPadding(bytes, JUMP_SIZE - hook.size, isRunInto);
}

export function checkRelative(hook: Hook, overwritten: Instruction[], { loader }: Surroundings): HookFinding[] {
  const stolen = overwritten.filter(({ end }) => end <= hook.address + hook.size);
  const broken = stolen.find(({ target, end, isShortOnly }) => {
    // A branch that stays within the replayed bytes moves with them.
    const staysWithin =
      target !== undefined && target > hook.address && target <= hook.address + hook.size && target !== end;
    return target !== undefined && (loader === 'classic' ? !staysWithin : isShortOnly);
  });
  if (!broken || !canReturnZero(hook)) return [];
  const isClassic = loader === 'classic';
  return [
    finding(relativeInstruction, hook, {
      description: `${label(hook)} steals \`${broken.text}\` at ${hex(broken.address)}, and can return 0. ${isClassic ? 'The classic loader' : 'Even SyringeEx'} replays that instruction unchanged at another address, from where it goes astray.`,
      suggestion: `Do its work in the hook and return an address, or hook other instructions.${isClassic && !broken.isShortOnly ? ' If players use SyringeEx, set `syringe.loader: syringe-ex`.' : ''}`,
    }),
  ];
}

export async function checkJumpsInto(
  hook: Hook,
  overwritten: Instruction[],
  around: Surroundings,
): Promise<HookFinding[]> {
  const findings: HookFinding[] = [];
  for (const { address } of overwritten.slice(1)) {
    for (const from of await around.code.branchesTo(address)) {
      if (from === hook.address || isInside(from, hook) || (await isCutOff(from, hook, around))) continue;
      const branch = await around.code.place(from);
      findings.push(
        finding(jumpIntoHook, hook, {
          about: address,
          description: `The game branches to ${hex(address)}, inside ${label(hook)}, from ${hex(from)}${typeof branch === 'string' ? '' : ` (\`${branch.text}\`)`}. The code there is overwritten.`,
          suggestion: `Move it so that it starts at ${hex(address)} or ends before it.`,
        }),
      );
      break;
    }
  }
  return findings;
}

/** Whether the project's hooks keep control from ever reaching a branch, as when one replaces a whole loop. */
async function isCutOff(branch: number, hook: Hook, around: Surroundings): Promise<boolean> {
  const flow = await around.flowAt(branch);
  if (!flow) return false;
  const next = (address: number): readonly number[] => {
    const here = [hook, ...around.othersAt(address, hook)].filter((site) => site.address === address);
    const own = here.filter((site) => 'file' in site).filter(({ kind }) => kind === 'hook' || kind === 'jump');
    const targets = own.flatMap((site) => fixedExits(site).map(({ target }) => target));
    const isDiverted = own.some((site) => site.kind === 'jump' || neverReturnsZero(site));
    return isDiverted ? targets : [...targets, ...flow.next(address)];
  };
  const { entry } = flow.function;
  // Without the hooks it must be reachable, or else it lies behind a table that we cannot follow.
  const live = reachable([entry], next);
  const isDead =
    !live.has(branch) || around.othersAt(branch, hook).some((site) => 'file' in site && site.kind !== 'hook');
  return isDead && reachable([entry], (address) => flow.next(address)).has(branch);
}
