import { areExclusive } from './cpp/conditions.ts';
import { finding, type HookFinding, keyOf } from './finding.ts';
import {
  endOf,
  fixedExits,
  type Hook,
  hex,
  isInside,
  type ListedHook,
  label,
  labelWithOwner,
  neverReturnsZero,
} from './hook.ts';
import { overlap, returnConflict, shadowed, stacked } from './rules.ts';
import type { SiteIndex } from './site-index.ts';

export type Neighbours = SiteIndex<Hook | ListedHook>;

/** A pile of hooks in one place would otherwise give a finding for every pair. */
const MAX_NEIGHBOURS = 16;

const isOwn = (site: Hook | ListedHook): site is Hook => 'file' in site;

/** What the changed hooks do to the others, and the others to them. A pair is reported once. */
export function findConflicts(hooks: readonly Hook[], changed: ReadonlySet<Hook>, index: Neighbours): HookFinding[] {
  const order = new Map(hooks.map((hook, position) => [hook, position]));
  const isBefore = (a: Hook, b: Hook): boolean => (order.get(a) ?? 0) < (order.get(b) ?? 0);
  const near = (hook: Hook, address: number, end?: number): (Hook | ListedHook)[] =>
    index
      .covering(address, end)
      .filter((other) => !areExclusive(hook.when, other.when))
      .slice(0, MAX_NEIGHBOURS);

  const findings: HookFinding[] = [];
  for (const hook of changed) {
    // Of a chain of the project's own hooks, one is enough to name.
    const inChain = new Map<string, HookFinding>();
    for (const other of near(hook, hook.address, endOf(hook))) {
      if (other === hook || (isOwn(other) && changed.has(other) && isBefore(hook, other))) continue;
      if (!isOwn(other) || other.address !== hook.address) {
        findings.push(sharedBytes(hook, other));
        continue;
      }
      const shadows = isBefore(other, hook) ? shadowing(other, hook, hook) : shadowing(hook, other, hook);
      for (const found of [sharedBytes(hook, other), ...shadows]) {
        const key = `${found.diagnostic.rule} ${found.diagnostic.severity}`;
        if (!inChain.has(key)) inChain.set(key, found);
      }
    }
    findings.push(...inChain.values());
  }
  for (const hook of hooks) {
    for (const { target, line } of fixedExits(hook)) {
      if (changed.has(hook) && target === hook.address) findings.push(returnToSelf(hook, line));
      // A patch of raw bytes is new code, whose instructions may start anywhere.
      const struck = near(hook, target).filter((other) => other.kind !== 'data' && isInside(target, other));
      const culprit = struck.filter(isOwn).find((other) => changed.has(other));
      if (changed.has(hook) && struck[0]) findings.push(returnInto(hook, target, line, struck[0]));
      else if (culprit) findings.push(coversReturn(culprit, hook, target));
    }
  }
  return findings;
}

function sharedBytes(hook: Hook, other: Hook | ListedHook): HookFinding {
  const about = `${keyOf(other)}:${isOwn(other) ? '' : other.owner}`;
  const [ours, theirs] = [label(hook), labelWithOwner(other)];
  const replacesWhole = hook.address <= other.address && endOf(hook) >= endOf(other);
  if (hook.kind !== 'hook' && !isOwn(other) && (hook.address === other.address || replacesWhole)) {
    return finding(stacked, hook, {
      about,
      other,
      description: `The patch ${ours} is written over the start of ${theirs}, which then no longer runs.`,
      suggestion: 'Nothing to do if that is the intent.',
    });
  }
  if (hook.address !== other.address) {
    const [first, last] = [Math.max(hook.address, other.address), Math.min(endOf(hook), endOf(other)) - 1];
    const shared = first === last ? hex(first) : `${hex(first)}–${hex(last)}`;
    return finding(overlap, hook, {
      about,
      other,
      description: `${ours} overlaps ${theirs}. Both write ${shared}, so one destroys the other's code.`,
      suggestion: `Use the same address, ${hex(other.address)}, or move it clear of that range.`,
    });
  }
  const areHooks = hook.kind === 'hook' && other.kind === 'hook';
  const consequence = areHooks
    ? 'They run in turn, until one returns an address.'
    : 'Only the one that is written last takes effect.';
  if (hook.size === other.size) {
    return finding(stacked, hook, {
      about,
      other,
      description: `${ours} has the same address as ${theirs}. ${consequence}`,
      suggestion: 'Check that either order works.',
    });
  }
  return finding(stacked, hook, {
    about,
    other,
    severity: 'medium',
    description: `${ours} has the same address as ${theirs}, with size ${hook.size} against ${other.size}. ${areHooks ? 'Syringe steals the larger size for both.' : consequence}`,
    suggestion: 'Check which size is right, and that either order works.',
  });
}

function shadowing(first: Hook, second: Hook, changed: Hook): HookFinding[] {
  if (first.kind !== 'hook' || second.kind !== 'hook' || !neverReturnsZero(first)) return [];
  const other = changed === first ? second : first;
  const isSameFile = first.file === second.file;
  return [
    finding(shadowed, changed, {
      about: keyOf(other),
      other,
      confidence: isSameFile ? 'high' : 'medium',
      description: `${labelWithOwner(second)} never runs: ${labelWithOwner(first)} ${isSameFile ? 'comes' : 'is linked'} before it and never returns 0.`,
      suggestion: `Merge the two, or let \`${first.name}\` return 0 where the other has work to do.`,
    }),
  ];
}

const verbOf = ({ kind }: Hook): string => (kind === 'hook' ? 'returns' : kind === 'call' ? 'calls' : 'jumps');

function returnToSelf(hook: Hook, bodyLine: number): HookFinding {
  return finding(returnConflict, hook, {
    bodyLine,
    about: hook.address,
    description: `${label(hook)} ${verbOf(hook)} to its own address, ${hex(hook.address)}, and so runs again and again.`,
    suggestion: 'Return 0 to run the stolen instructions, or an address past them.',
  });
}

function returnInto(hook: Hook, target: number, bodyLine: number, other: Hook | ListedHook): HookFinding {
  return finding(returnConflict, hook, {
    bodyLine,
    about: target,
    other,
    description: `${label(hook)} ${verbOf(hook)} to ${hex(target)}, inside ${other === hook ? 'its own bytes' : labelWithOwner(other)}. The game's code there is overwritten.`,
    suggestion: `Go to ${other === hook ? '' : `its start, ${hex(other.address)}, or to `}${hex(endOf(other))} or later.`,
  });
}

function coversReturn(hook: Hook, other: Hook, target: number): HookFinding {
  return finding(returnConflict, hook, {
    about: `${keyOf(other)}:${target}`,
    other,
    description: `${label(hook)} overwrites ${hex(target)}, to which ${labelWithOwner(other)} ${verbOf(other)}.`,
    suggestion: `Move it so that it starts at ${hex(target)} or ends before it.`,
  });
}
