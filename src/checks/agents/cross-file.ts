import { groupBy } from '../../core/collections.ts';
import type { DiagnosticInit } from '../../core/rule.ts';
import { nearestName } from '../../core/words.ts';
import { quote } from './data.ts';
import { rootOf } from './discover.ts';
import type { Project } from './file.ts';
import { BUILT_IN_AGENTS } from './names.ts';
import { HINT } from './rule.ts';
import type { Summary } from './summary.ts';
import { inside } from './tree.ts';

export function* findUnknown(
  files: readonly Summary[],
  { tree }: Project,
  noun: 'agent' | 'skill',
): Iterable<DiagnosticInit<{ file: string; line: number }>> {
  const defining = files.filter(({ kind }) => kind === noun || (noun === 'skill' && kind === 'command'));
  const known = new Set(
    [...(noun === 'agent' ? BUILT_IN_AGENTS : []), ...defining.flatMap(({ names }) => names)].map((name) =>
      name.toLowerCase(),
    ),
  );
  const plugins = new Set(files.flatMap(({ kind, names }) => (kind === 'manifest' ? names : [])));
  const byHome = groupBy(defining, ({ home }) => home);
  for (const file of files) {
    const seen = new Set<string>();
    for (const { name, line, isInProse } of noun === 'agent' ? file.usesAgents : file.usesSkills) {
      const parts = name.split(':');
      const bare = parts.at(-1) ?? '';
      const isForeign = parts.length > 1 && !plugins.has(parts[0] ?? '');
      // A symlinked or unreadable definition has no summary, but is there.
      const isThere = tree.mayHave(inside(file.home, noun === 'agent' ? `agents/${bare}.md` : `skills/${bare}`));
      if (
        isForeign ||
        isThere ||
        known.has(bare.toLowerCase()) ||
        seen.has(name) ||
        /^(?:my|your|some|other)-|\b(?:name|type|example)\b|^[A-Z_]+$|^(?:agent|skill)$/.test(bare)
      )
        continue;
      seen.add(name);
      const nearest = nearestName(bare, [
        ...(noun === 'agent' ? BUILT_IN_AGENTS : []),
        ...(byHome.get(file.home) ?? []).flatMap(({ names }) => names),
      ]);
      yield {
        file: file.path,
        line,
        ...(isInProse ? HINT : {}),
        identity: name,
        description: `No ${noun} called ${quote(name)} is defined here, so this fails unless the user has one of their own.`,
        suggestion: nearest ? `Did you mean ${quote(nearest)}?` : `Add the ${noun}, or mend the name.`,
      };
    }
  }
}

/** The sets of files of one kind that a client loads together. */
export function setsOf(files: readonly Summary[], kind: Summary['kind']): Summary[][] {
  return [
    ...groupBy(
      files.filter((file) => file.kind === kind),
      ({ home }) => home,
    ).values(),
  ];
}

type Order = Summary['orders'][number] & { file: Summary };

/** Orders about the same action, among the files of one project or plugin. */
export function sameOrders(files: readonly Summary[]): Order[][] {
  const orders = files.flatMap((file) => file.orders.map((order) => ({ ...order, file })));
  return [...groupBy(orders, ({ file, action }) => `${rootOf(file)}\n${action}`).values()].filter(
    ({ length }) => length > 1,
  );
}
