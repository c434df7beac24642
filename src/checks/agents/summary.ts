import { fileName } from '../../core/paths.ts';
import { reportCap } from '../caps.ts';
import { isMapping, namesOf, textOf } from './data.ts';
import type { FileInfo } from './discover.ts';
import type { AgentFile, MarkdownFile } from './file.ts';
import { anchorsOf, targetOf } from './links.ts';
import { lineInBlock } from './parse/markdown.ts';
import { isManual } from './skill.ts';
import { parentOf, resolvePath } from './tree.ts';

interface NameUse {
  line: number;
  name: string;
  /** Whether it is only named in a sentence, which may mean one that the user installs separately. */
  isInProse?: boolean;
}

/** What the project rules need to know about a file. It is plain data, so that the parsed file need not be kept. */
export interface FileSummary extends FileInfo {
  /** What it is invoked by, and the name of its folder or file where that differs. */
  names: string[];
  nameLine: number;
  /** The description and `when_to_use` of a skill that a model may choose, and otherwise empty. */
  trigger: string;
  descriptionLine: number;
  usesAgents: NameUse[];
  usesSkills: NameUse[];
  /** Sentences that start with "always" or "never", or the like. */
  directives: { line: number; isBan: boolean; action: string }[];
  anchors?: string[];
  anchorLinks: { line: number; path: string; fragment: string }[];
}

const DIRECTIVE =
  /(?<=^|[.!] )\W{0,4}(?:you (?:must|should) )?(always|never|do not|don't|must not)\W{1,3}([^\n]{8,200}?)(?:[.!](?:\s|$)|$)/gim;
const MAX_DIRECTIVES = 200;
const DELEGATION = String.raw`\b(?:[Uu]se|[Ii]nvoke|[Ll]aunch|[Ss]pawn|[Dd]elegate to|[Hh]and (?:off|over) to) the \x60([a-z][\w-]*(?::[\w-]+)?)\x60`;
const AGENT_IN_PROSE = new RegExp(String.raw`${DELEGATION} (?:sub-?)?agent\b`, 'g');
const SKILL_IN_PROSE = new RegExp(String.raw`${DELEGATION} skill\b`, 'g');

const NO_USES = { usesAgents: [], usesSkills: [] };
const NO_MARKDOWN = { ...NO_USES, nameLine: 1, trigger: '', descriptionLine: 1, directives: [], anchorLinks: [] };

export function summarise(file: AgentFile): FileSummary {
  const { path, kind, linter, client, home, scope } = file;
  const info = { path, kind, linter, client, home, scope };
  if (file.format === 'json') {
    const name = kind === 'manifest' && isMapping(file.json.value) ? textOf(file.json.value.name) : '';
    return { ...info, ...NO_MARKDOWN, names: name ? [name] : [] };
  }

  const { fields, markdown } = file;
  const byLocation = kind === 'skill' ? fileName(parentOf(path)) : fileName(path).replace(/(?:\.agent)?\.md$/i, '');
  const links = kind === 'doc' && /\]\([^\s)(]*#/.test(file.body) ? markdown.links : [];
  const anchorLinks = links.flatMap(({ value, line }) => {
    const target = value.includes('#') ? targetOf(value) : undefined;
    const linked = target?.path ? resolvePath(parentOf(path), target.path) : path;
    return target?.fragment && linked ? { line, path: linked, fragment: target.fragment } : [];
  });
  const isListed = kind === 'skill' && !isManual(file);
  return {
    ...info,
    ...NO_MARKDOWN,
    names: [...new Set([kind === 'command' ? '' : textOf(fields.name), byLocation])].filter(Boolean),
    nameLine: file.fieldRange('name').line,
    trigger: isListed ? `${textOf(fields.description)} ${textOf(fields.when_to_use)}`.trim() : '',
    descriptionLine: file.fieldRange('description').line,
    ...(kind === 'doc' ? { anchors: anchorsOf(file), anchorLinks } : usesOf(file)),
    directives: kind === 'memory' || (kind === 'agent' && scope !== 'loose') ? directivesOf(file) : [],
  };
}

function usesOf(file: MarkdownFile): Pick<FileSummary, 'usesAgents' | 'usesSkills'> {
  const { fields, kind, client } = file;
  if (client !== 'claude' && client !== 'portable') return NO_USES;
  const inField = (key: string): NameUse[] =>
    namesOf(fields[key]).map((name) => ({ name, line: file.fieldRange(key).line }));
  const inBody = (word: string, pattern: RegExp): NameUse[] =>
    file.body.includes(word)
      ? file.lines.flatMap((text, at) =>
          at < file.bodyOffset ? [] : [...text.matchAll(pattern)].map(([, name = '']) => ({ name, line: at + 1 })),
        )
      : [];
  const inProse = (word: string, pattern: RegExp): NameUse[] =>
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

function directivesOf({ markdown }: MarkdownFile): FileSummary['directives'] {
  const directives: FileSummary['directives'] = [];
  for (const block of markdown.blocks) {
    for (const { 1: word = '', 2: rest = '', index } of block.text.matchAll(DIRECTIVE)) {
      const action = rest.toLowerCase().replace(/[*_`]/g, '').trim();
      directives.push({ line: lineInBlock(block, index), isBan: word.toLowerCase() !== 'always', action });
      if (directives.length === MAX_DIRECTIVES) {
        reportCap(
          'cross-file',
          `Only the first ${MAX_DIRECTIVES} instructions of a file were compared with other files.`,
        );
        return directives;
      }
    }
  }
  return directives;
}
