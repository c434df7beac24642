import { fileName } from '../../core/paths.ts';
import { namesOf, textOf } from './data.ts';
import type { Subject } from './discover.ts';
import { placeOfField } from './fields.ts';
import { type AgentFile, lineInBlock, type MarkdownFile } from './file.ts';
import { anchorsOf, targetOf } from './references.ts';
import { isManual } from './skill.ts';
import { parentOf, resolvePath } from './tree.ts';

export interface Named {
  line: number;
  name: string;
  /** Named in a sentence, which may well mean one that the user installs. */
  isInProse?: boolean;
}

/** What the rules across files need to know of one. Plain data, so that the file itself need not be kept. */
export interface Summary extends Subject {
  /** What it is invoked by, and the name of its folder or file where that differs. */
  names: string[];
  nameLine: number;
  /** Empty unless a model chooses the skill by it. */
  listing: string;
  listingLine: number;
  usesAgents: Named[];
  usesSkills: Named[];
  /** Sentences that start with "always" or "never", or the like. */
  orders: { line: number; isBan: boolean; action: string }[];
  anchors?: string[];
  anchorLinks: { line: number; path: string; fragment: string }[];
}

const ORDER =
  /(?<=^|[.!] )\W{0,4}(?:you (?:must|should) )?(always|never|do not|don't|must not)\W{1,3}([^\n]{8,200}?)(?:[.!](?:\s|$)|$)/gim;
const MAX_ORDERS = 200;
const HANDS_OVER = String.raw`\b(?:[Uu]se|[Ii]nvoke|[Ll]aunch|[Ss]pawn|[Dd]elegate to|[Hh]and (?:off|over) to) the \x60([a-z][\w-]*(?::[\w-]+)?)\x60`;
const AGENT_IN_PROSE = new RegExp(String.raw`${HANDS_OVER} (?:sub-?)?agent\b`, 'g');
const SKILL_IN_PROSE = new RegExp(String.raw`${HANDS_OVER} skill\b`, 'g');

export function summarise(file: AgentFile): Summary {
  const { path, kind, linter, client, home, scope } = file;
  const empty = {
    path,
    kind,
    linter,
    client,
    home,
    scope,
    names: [],
    nameLine: 1,
    listing: '',
    listingLine: 1,
    usesAgents: [],
    usesSkills: [],
    orders: [],
    anchorLinks: [],
  };
  if (file.format === 'json') {
    const name = kind === 'manifest' ? textOf((file.json.value as { name?: unknown } | null | undefined)?.name) : '';
    return { ...empty, names: name ? [name] : [] };
  }

  const { fields, markdown } = file;
  const byLocation = kind === 'skill' ? fileName(parentOf(path)) : fileName(path).replace(/(?:\.agent)?\.md$/i, '');
  const anchorLinks = (kind === 'doc' && /\]\([^\s)(]*#/.test(file.body) ? markdown.links : []).flatMap(
    ({ value, line }) => {
      const target = value.includes('#') ? targetOf(value) : undefined;
      const linked = target?.path ? resolvePath(parentOf(path), target.path) : path;
      return target?.fragment && linked ? { line, path: linked, fragment: target.fragment } : [];
    },
  );
  const isListed = kind === 'skill' && !isManual(file);
  return {
    ...empty,
    names: [...new Set([kind === 'command' ? '' : textOf(fields.name), byLocation])].filter(Boolean),
    nameLine: placeOfField(file, 'name').line,
    listing: isListed ? `${textOf(fields.description)} ${textOf(fields.when_to_use)}`.trim() : '',
    listingLine: placeOfField(file, 'description').line,
    ...(kind === 'doc' ? { anchors: anchorsOf(file), anchorLinks } : usesOf(file)),
    orders: kind === 'memory' || (kind === 'agent' && scope !== 'loose') ? ordersOf(file) : [],
  };
}

function usesOf(file: MarkdownFile): Pick<Summary, 'usesAgents' | 'usesSkills'> {
  const { fields, kind, client } = file;
  if (client !== 'claude' && client !== 'portable') return { usesAgents: [], usesSkills: [] };
  const inField = (key: string): Named[] =>
    namesOf(fields[key]).map((name) => ({ name, line: placeOfField(file, key).line }));
  const inBody = (word: string, pattern: RegExp): Named[] =>
    file.body.includes(word)
      ? file.lines.flatMap((text, at) =>
          at < file.bodyOffset ? [] : [...text.matchAll(pattern)].map(([, name = '']) => ({ name, line: at + 1 })),
        )
      : [];
  const inProse = (word: string, pattern: RegExp): Named[] =>
    inBody(word, pattern).map((named) => ({ ...named, isInProse: true }));
  return {
    usesAgents: [
      ...(fields.context === 'fork' ? inField('agent') : []),
      ...inBody('subagent_type', /\bsubagent_type["'`]? ?[:=] ?["'`]?([\w-]+(?::[\w-]+)*)(?=["'`,)]|\s*$| to )/g),
      ...inProse('agent', AGENT_IN_PROSE),
    ],
    usesSkills: [
      ...(kind === 'agent' ? inField('skills') : []),
      ...inBody('Skill(', /\bSkill\((?:\{? ?skill ?[:=] ?)?["']?([\w-]+(?::[\w-]+)*)["']?[ ,)}]/g),
      ...inProse('` skill', SKILL_IN_PROSE),
    ],
  };
}

function ordersOf({ markdown }: MarkdownFile): Summary['orders'] {
  const orders: Summary['orders'] = [];
  for (const block of markdown.blocks) {
    for (const { 1: word = '', 2: rest = '', index } of block.text.matchAll(ORDER)) {
      const action = rest.toLowerCase().replace(/[*_`]/g, '').trim();
      if (
        orders.push({ line: lineInBlock(block, index), isBan: word.toLowerCase() !== 'always', action }) >= MAX_ORDERS
      )
        return orders;
    }
  }
  return orders;
}
