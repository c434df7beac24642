import { plural } from '../../../core/words.ts';
import type { HookFinding } from '../finding.ts';
import { type Hook, hex } from '../hook.ts';
import { checkBoundaries } from './boundaries.ts';
import { checkJumpsInto, checkRelative, liesOverPadding, overwrittenBy } from './stolen.ts';
import type { Surroundings } from './surroundings.ts';
import { checkVariables } from './variables.ts';

export interface MachineResult {
  findings: HookFinding[];
  /** Whether each small hook lies over padding, where that is known. */
  padding: Map<Hook, boolean | undefined>;
  notes: string[];
  failures: string[];
}

const LISTED_UNKNOWNS = 10;

export async function checkAll(hooks: Hook[], around: Surroundings): Promise<MachineResult> {
  const result: MachineResult = { findings: [], padding: new Map(), notes: [], failures: [] };
  // A patch of raw bytes may change an operand or data, so it has no boundaries to keep.
  for (const hook of hooks.filter(({ kind }) => kind !== 'data')) {
    result.findings.push(...(await checkBoundaries(hook, around)));
    if (around.isRewritten(hook.address, hook)) continue;
    const overwritten = await overwrittenBy(hook, around.code);
    result.findings.push(...(await checkJumpsInto(hook, overwritten, around)));
    if (hook.kind !== 'hook') continue;
    result.padding.set(hook, await liesOverPadding(hook, overwritten, around.code));
    result.findings.push(...checkRelative(hook, overwritten, around), ...(await checkVariables(hook, around)));
  }

  const unknown = [...around.unknown].map(
    ([hook, addresses]) => `\`${hook.name}\` (${[...addresses].map(hex).join(', ')})`,
  );
  const unlisted = unknown.splice(LISTED_UNKNOWNS).length;
  if (unknown.length > 0) {
    const more = unlisted > 0 ? `, and ${plural(unlisted, 'more hook')}` : '';
    result.notes.push(`Unknown, as the code there cannot be decoded with confidence: ${unknown.join(', ')}${more}.`);
  }
  return result;
}
