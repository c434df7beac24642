import { groupBy } from '../../../../core/collections.ts';
import { nearestName } from '../../../../core/words.ts';
import { quote } from '../../data.ts';
import type { Project } from '../../file.ts';
import { BUILT_IN_AGENTS } from '../../names.ts';
import { HINT, LIKELY } from '../../rule.ts';
import { agent, claudeSkill, command, doc } from '../../samples.ts';
import type { Summary } from '../../summary.ts';
import { inside } from '../../tree.ts';
import { anchorKey } from '../prose.ts';
import { type Located, type ProjectRule, referenceRule } from './project-rule.ts';

function* findUnknown(files: readonly Summary[], { tree }: Project, noun: 'agent' | 'skill'): Iterable<Located> {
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

export const projectReferenceRules: ProjectRule[] = [
  referenceRule(
    {
      id: 'cross-file/unknown-agent',
      ...LIKELY,
      summary: 'A file hands work to an agent that is not defined',
      explanation:
        "Reads `subagent_type` and a forked skill's `agent`. One that only a sentence names is advice. Built-in agents and those of other plugins pass.",
      failing: { ...agent(), ...command({}, 'Use `subagent_type: "editer"`.') },
      passing: { ...agent(), ...command({}, 'Use `subagent_type: "editor"`.') },
    },
    (files, project) => findUnknown(files, project, 'agent'),
  ),

  referenceRule(
    {
      id: 'cross-file/unknown-skill',
      ...LIKELY,
      summary: 'A file uses a skill that is not defined',
      explanation:
        "Reads an agent's `skills` and calls of `Skill(…)`. One that only a sentence names is advice. Skills of other plugins pass.",
      failing: { ...claudeSkill(), ...agent({ skills: '[digets]' }) },
      passing: { ...claudeSkill(), ...agent({ skills: '[digest]' }) },
    },
    (files, project) => findUnknown(files, project, 'skill'),
  ),

  referenceRule(
    {
      id: 'docs/dead-anchor',
      ...HINT,
      summary: 'A link names a heading that does not exist',
      explanation:
        'Checked between pages of the docs, and only where there are agent files. Separators are ignored, as site generators disagree on them.',
      failing: doc('# Set up\nSee [above](#install).'),
      passing: doc('# Set up\nSee [above](#set-up).'),
    },
    function* (files, { hasAgentFiles }) {
      const anchors = new Map(files.map((file) => [file.path, file.anchors && new Set(['top', '', ...file.anchors])]));
      for (const file of hasAgentFiles ? files : []) {
        for (const { line, path, fragment } of file.anchorLinks) {
          const known = anchors.get(path);
          if (!known || known.has(anchorKey(fragment)) || known.has(anchorKey(fragment.replace(/[-_]\d+$|^L\d.*/, ''))))
            continue;
          yield {
            file: file.path,
            line,
            identity: fragment,
            description: `${path === file.path ? 'This page' : quote(path)} has no heading for ${quote(`#${fragment}`)}.`,
            suggestion: 'Link to a heading that exists.',
          };
        }
      }
    },
  ),
];
