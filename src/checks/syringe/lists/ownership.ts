import { groupBy } from '../../../core/collections.ts';
import type { ListedHook } from '../hook.ts';

/** What identifies the project's own entries in a list. */
export interface ProjectIdentity {
  /** From the config. If it is set, the other fields are ignored. */
  dll?: string;
  /** What its build files call it. */
  buildNames: readonly string[];
  /** The names of its hooks, before and after the change. */
  hookNames: ReadonlySet<string>;
}

const stem = (name: string): string => name.toLowerCase().replace(/(?:\.(?:dll|inj|cpp))+$/, '');

/**
 * The DLL in a list that is an earlier build of the project itself. Hook names alone are weak evidence, as
 * extensions share many, so they count only for the best match, and only where half of its entries have them.
 */
export function ownDllIn(
  list: readonly ListedHook[],
  { dll, buildNames, hookNames }: ProjectIdentity,
): string | undefined {
  const owners = groupBy(list, ({ owner }) => owner);
  const names = (dll ? [dll] : buildNames).map(stem);
  const named = [...owners.keys()].find((owner) => names.includes(stem(owner)));
  if (named || dll) return named;

  const [best] = [...owners]
    .map(([owner, entries]) => {
      const shared = entries.filter(({ name }) => hookNames.has(name)).length;
      return { owner, shared, share: shared / entries.length };
    })
    .filter(({ share }) => share >= 0.5)
    .sort((a, b) => b.shared - a.shared || b.share - a.share);
  return best?.owner;
}
