import { groupBy } from '../../core/collections.ts';
import { nearestName } from '../../core/words.ts';
import { quote } from './data.ts';
import { rootOf } from './discover.ts';
import { BUILT_IN_AGENTS } from './names.ts';
import { HINT } from './rule.ts';
import type { FileSummary } from './summary.ts';
import { joinPath, type Tree } from './tree.ts';

export function* findUnknown(files: readonly FileSummary[], tree: Tree, noun: 'agent' | 'skill') {
  const defining = files.filter(({ kind }) => kind === noun || (noun === 'skill' && kind === 'command'));
  const builtIn = noun === 'agent' ? BUILT_IN_AGENTS : [];
  const namesIn = (set: FileSummary[] = []): string[] => [...builtIn, ...set.flatMap(({ names }) => names)];
  const known = new Set(namesIn(defining).map((name) => name.toLowerCase()));
  const plugins = new Set(files.flatMap(({ kind, names }) => (kind === 'manifest' ? names : [])));
  const byHome = groupBy(defining, ({ home }) => home);
  for (const file of files) {
    const seen = new Set<string>();
    for (const { name, line, isInProse } of noun === 'agent' ? file.usesAgents : file.usesSkills) {
      const parts = name.split(':');
      const bare = parts.at(-1) ?? '';
      const isOtherPlugin = parts.length > 1 && !plugins.has(parts[0] ?? '');
      // A symlinked or unreadable definition has no summary, so the tree is checked too.
      const exists = tree.mayHave(joinPath(file.home, noun === 'agent' ? `agents/${bare}.md` : `skills/${bare}`));
      const isPlaceholder = /^(?:my|your|some|other)-|\b(?:name|type|example)\b|^[A-Z_]+$|^(?:agent|skill)$/.test(bare);
      if (isOtherPlugin || exists || isPlaceholder || known.has(bare.toLowerCase()) || seen.has(name)) continue;
      seen.add(name);
      const nearest = nearestName(bare, namesIn(byHome.get(file.home)));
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
export function setsOf(files: readonly FileSummary[], kind: FileSummary['kind']): FileSummary[][] {
  const ofKind = files.filter((file) => file.kind === kind);
  return [...groupBy(ofKind, ({ home }) => home).values()];
}

type Directive = FileSummary['directives'][number] & { file: FileSummary };

/** Groups the directives about the same action within one project or plugin. */
export function sameDirectives(files: readonly FileSummary[]): Directive[][] {
  const directives = files.flatMap((file) => file.directives.map((directive) => ({ ...directive, file })));
  const groups = groupBy(directives, ({ file, action }) => `${rootOf(file)}\n${action}`);
  return [...groups.values()].filter(({ length }) => length > 1);
}
