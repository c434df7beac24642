import { fileName } from '../../../../core/paths.ts';
import { quote } from '../../data.ts';
import { rootOf } from '../../discover.ts';
import type { MarkdownFile, Project } from '../../file.ts';
import type { Mention } from '../../parse/markdown.ts';
import { type FileRule, HINT, LIKELY, type Problem, TASTE, WARNING } from '../../rule.ts';
import { SHELL_LANGUAGE } from '../../shell.ts';
import { inside, parentOf, resolvePath, upwardsFrom } from '../../tree.ts';
import { ALL_MARKDOWN, share, WITH_FRONTMATTER } from './share.ts';

const PLACEHOLDER =
  /[<>{}[\]*$%|…]|\.\.\.|path\/to|(?:^|[/_.-])(?:your|my|foo|bar|baz|xxx+|yyyy|nnn+|example|sample|some|placeholder|filename|name|topic|x|n{1,2})(?:[/_.-]|$)/i;
const ILLUSTRATION =
  /\b(?:e\.g\b|examples?\b|for instance|such as|like\b|would\b|could\b|might\b|if\b|unless|optional|when (?:present|available)|exists?\b|existing|formerly|legacy|no longer|removed|renamed|deleted|instead of|not\b|never\b|don't|no\b|ignored|clone)/i;
const OUTPUT =
  /\b(?:creat|writ|sav|generat|produc|emit|scaffold|stor|copy|copie|export|append|mov|touch|mkdir)\w*\b|\b(?:add|adds|put|place|outputs?|new|wrote)\b/i;
/** A line that does nothing but send the reader to a file. */
const POINTER = /^\W*(?:reference\W+)?see\W*$/i;
const RAW_LINK = /\][(:]\s{0,8}([^\s)]+)/g;
const SAMPLE_SECTION = /\b(?:examples?|samples?|templates?|output)\b/i;

/** The words around a mention, with no code and no link targets, whose names would pass for words. */
function proseAround({ block, line }: Mention): string {
  const text = block.text.length > 5000 ? '' : (block.text.split('\n')[line - block.line] ?? '');
  return text.replace(/`[^`]*`|\]\([^)]*\)/g, ' ');
}

export interface Target {
  path: string;
  fragment: string;
}

/** Undefined for a link that is no relative path. */
export function targetOf(link: string): Target | undefined {
  if (/^(?:[a-z][\w+.-]*:|[/~@\\]|www\.)/i.test(link)) return undefined;
  const [address = '', fragment = ''] = link.split('#');
  const decode = (text: string): string => {
    try {
      return decodeURIComponent(text);
    } catch {
      return text;
    }
  };
  return { path: decode(address.split('?', 1)[0] ?? '').replace(/:\d+(?:-\d+)?$/, ''), fragment: decode(fragment) };
}

/** Says that `written` is missing, with the likeliest reason. `expected` is where it should be. */
function deadReference(
  file: MarkdownFile,
  { tree }: Project,
  line: number,
  written: string,
  expected: string,
): Problem {
  const folder = parentOf(file.path);
  const otherCase = tree.inOtherCase(expected);
  const moved = tree.endingWith(fileName(expected)).filter((path) => path.startsWith(inside(folder, '')));
  const hint = otherCase ?? (moved.length === 1 ? moved[0] : undefined);
  const shown = hint?.startsWith(inside(folder, '')) ? hint.slice(inside(folder, '').length) : hint;
  return {
    line,
    identity: written,
    description: otherCase
      ? `${quote(written)} differs from the real name in letter case, so it is not found on Linux.`
      : `${quote(written)} does not exist, so whoever follows this reference finds nothing.`,
    suggestion: shown ? `Did you mean ${quote(shown)}?` : 'Add the file, or mend or remove the reference.',
    ...(otherCase ? WARNING : {}),
  };
}

/** A guide to writing skills names files that the reader's skill would have. */
function teachesSkills({ body }: MarkdownFile): boolean {
  return (body.match(/(?<![/\w])SKILL\.md/g)?.length ?? 0) >= 5 && /frontmatter/i.test(body);
}

function* findDeadLinks(file: MarkdownFile, project: Project): Iterable<Problem> {
  const { kind, scope } = file;
  const folder = parentOf(file.path);
  const mayBeDead = ([, link = '']: RegExpExecArray): boolean => {
    const path = targetOf(link)?.path;
    return link.startsWith('<') || (!!path && !project.tree.has(resolvePath(folder, path) ?? ''));
  };
  if (![...file.body.matchAll(RAW_LINK)].some(mayBeDead)) return;
  for (const link of file.markdown.links) {
    const written = targetOf(link.value)?.path;
    // A bare word is a placeholder. In docs, a path with no extension may be a route of the built site.
    if (!written || !(kind === 'doc' ? /\.(?!html?$)[a-z]\w{0,9}$/i : /\.[a-z]\w{0,9}$|\//i).test(written)) continue;
    const expected = resolvePath(folder, written);
    if (expected === undefined || !project.lacks(expected) || /^[\w-]+\.(?:com|org|io|dev|net)\b/.test(written))
      continue;
    // A model, or a site generator, also tries the project's root.
    const fromRoot = resolvePath(rootOf(file), written);
    if (fromRoot !== undefined && project.tree.has(fromRoot)) continue;

    const problem = deadReference(file, project, link.line, written, expected);
    if (problem.confidence) {
      yield problem;
      continue;
    }
    const isSample = PLACEHOLDER.test(written) || /\b(?:e\.g\b|for example|example:|such as)/i.test(proseAround(link));
    const isRoute = !/^\.|\.\w+$|\/$/.test(written);
    const leavesSkill = kind === 'skill' && !expected.startsWith(inside(folder, '')) && !/\.md$/i.test(written);
    // Agents and prompts that are shipped run in somebody else's project, whose files they may well mean.
    const isForElsewhere = kind !== 'skill' && scope !== 'project' && !/^\.\.?\//.test(written);
    const isSiteAsset =
      kind === 'doc' && !/\.md$/i.test(written) && project.tree.endingWith(fileName(written)).length > 0;
    if (isSample || isRoute || leavesSkill || isForElsewhere || isSiteAsset || kind === 'prompt')
      yield { ...problem, ...TASTE };
    else yield { ...problem, ...(SAMPLE_SECTION.test(link.block.heading) && !/\.md$/i.test(written) ? HINT : {}) };
  }
}

const BUNDLED_FOLDER = /^(?:scripts|references?|assets|templates|resources|examples)$/;
const SCRIPT = /^(?:(?:bash|sh|python3?|node|(?:uv|bun) run|npx tsx|pwsh) +)?(\S{1,300})/;
const PATH_LIKE = /\/[\w.@-]{0,200}\.[a-zA-Z]/;
const PATH =
  /(?<![^\s"'=(])(?:\$\{?CLAUDE_(SKILL_DIR|PLUGIN_ROOT)\}?"?\/)?((?:[\w.@-]{1,100}\/){0,20}[\w.@-]{1,200}\.[a-zA-Z]\w{0,9})(?![^\s"'#:;,)])/g;

/** The paths in code spans, and the scripts that shell blocks run. */
function* pathMentions({ markdown }: MarkdownFile): Iterable<Mention & { variable?: string }> {
  for (const span of markdown.codeSpans(PATH_LIKE)) {
    if (span.value.length > 300) continue;
    // Of a command, only the script counts. Its arguments are as often made up.
    const script = SCRIPT.exec(span.value)?.[1];
    for (const [, variable, value = ''] of span.value.matchAll(PATH)) {
      if (variable || (value.includes('/') && script?.includes(value))) yield { ...span, value, variable };
    }
  }
  let above = -1;
  for (const { language, content, line } of markdown.fences) {
    while ((markdown.headings[above + 1]?.line ?? line) < line) above++;
    if (
      !SHELL_LANGUAGE.test(language) ||
      /^#!/.test(content) ||
      !/scripts\/|CLAUDE_/.test(content) ||
      /\b(?:cd|clone|mkdir) /.test(content)
    )
      continue;
    const heading = markdown.headings[above]?.text ?? '';
    for (const [at, text] of content.split('\n').entries()) {
      const [, script] = SCRIPT.exec(text) ?? [];
      const [, variable, value] = [...(script ?? '').matchAll(PATH)][0] ?? [];
      if (value && (variable || /^(?:\.\/)?scripts\//.test(value))) {
        yield { line: line + at + 1, value, variable, block: { line: line + at + 1, text: '', heading } };
      }
    }
  }
}

/** Where a mentioned path should be, if it names a file that this project is meant to hold. */
function expectedPlace(file: MarkdownFile, { tree }: Project, written: string, variable?: string): string | undefined {
  const folder = parentOf(file.path);
  if (variable === 'PLUGIN_ROOT') return file.scope === 'plugin' ? resolvePath(file.home, written) : undefined;
  if (variable) return file.kind === 'skill' ? resolvePath(folder, written) : undefined;
  const top = written.replace(/^\.\//, '').split('/', 1)[0] ?? '';
  if (top === '..') return undefined;
  if (file.kind === 'skill' && (BUNDLED_FOLDER.test(top) || tree.hasFolder(inside(folder, top))))
    return resolvePath(folder, written);
  const isOwn = file.kind === 'memory' || (file.scope === 'project' && top === '.claude');
  return isOwn && tree.hasFolder(inside(rootOf(file), top)) ? resolvePath(rootOf(file), written) : undefined;
}

/** Prose is loose about where a path starts: at a folder further up, in a package, or in a skill that it names. */
function isFoundElsewhere({ path, kind, body }: MarkdownFile, project: Project, tail: string): boolean {
  const folder = parentOf(path);
  if (upwardsFrom(folder).some((above) => !project.lacks(inside(above, tail)))) return true;
  return project.tree.endingWith(tail).some((other) => {
    const owner = other.slice(0, -tail.length - 1);
    return kind !== 'skill' || other.startsWith(inside(folder, '')) || body.includes(fileName(owner));
  });
}

function* findDeadPaths(file: MarkdownFile, project: Project): Iterable<Problem> {
  if (file.kind !== 'skill' && file.kind !== 'memory' && !/CLAUDE_PLUGIN_ROOT|\.claude\//.test(file.body)) return;
  const folder = parentOf(file.path);
  const mayBeDead = ([, variable, value = '']: RegExpExecArray): boolean => {
    const expected = variable || value.includes('/') ? expectedPlace(file, project, value, variable) : undefined;
    return expected !== undefined && !project.tree.has(expected);
  };
  if (!file.lines.some((line) => PATH_LIKE.test(line) && [...line.replaceAll('`', ' ').matchAll(PATH)].some(mayBeDead)))
    return;
  const seen = new Set<string | undefined>();
  const excused = new Set<string>();
  const found: [expected: string, Problem][] = [];
  let isTeaching: boolean | undefined;
  let isHeldElsewhere: boolean | undefined;
  for (const mention of pathMentions(file)) {
    const { value, variable, line, block } = mention;
    const expected = expectedPlace(file, project, value, variable);
    if (expected === undefined || !project.lacks(expected) || PLACEHOLDER.test(value)) continue;
    const tail = value.replace(/^\.\//, '');
    if (!variable && !project.tree.inOtherCase(expected) && isFoundElsewhere(file, project, tail)) continue;

    const problem = deadReference(file, project, line, value, expected);
    const lead = block.lead?.endsWith(':') ? block.lead.slice(-200).replace(/`[^`]*`/g, ' ') : '';
    // What follows a path in a list of files describes that file, and says nothing of whether it exists.
    const isListed = /^\W{0,6}`/.test(block.text) && block.lead !== undefined;
    const context = `${isListed ? '' : proseAround(mention)} ${lead}`;
    if (!problem.confidence && OUTPUT.test(context)) excused.add(expected);
    if (!problem.confidence && (ILLUSTRATION.test(context) || SAMPLE_SECTION.test(block.heading))) continue;
    if (seen.size === seen.add(expected).size) continue;

    isTeaching ??= teachesSkills(file);
    isHeldElsewhere ??= /\bgit clone\b|\b(?:clone|checkout) of\b|\bcloned (?:in|to)/i.test(file.body);
    const hasFolder = project.tree.hasFolder(inside(folder, tail.split('/', 1)[0] ?? ''));
    // With no such folder in the skill, `assets/` or `templates/` is as likely to be the user's.
    const isBundled = /^(?:scripts|references?)\//.test(tail) || POINTER.test(proseAround(mention));
    const isUsers = file.kind === 'skill' && !variable && !hasFolder && (isHeldElsewhere || !isBundled);
    if (problem.confidence) found.push([expected, problem]);
    else if (isTeaching && file.kind === 'skill')
      found.push([
        expected,
        { ...problem, ...TASTE, benignReason: 'the skill explains how to write skills, with made-up paths' },
      ]);
    else found.push([expected, { ...problem, ...(isUsers ? TASTE : {}) }]);
  }
  // A file that the text has the model write is not missing where it is read later.
  for (const [expected, problem] of found) if (!excused.has(expected)) yield problem;
}

export const referenceRules: FileRule[] = [
  ...share(
    ALL_MARKDOWN,
    {
      id: 'dead-link',
      ...WARNING,
      summary: 'A link leads to a file that does not exist',
      explanation:
        "Also one that differs in letter case. URLs, code, placeholders and files that git ignores are left alone, and a link that may mean the user's own project is LOW.",
      failing: { body: 'Follow [the style guide](./style.md).' },
      passing: { body: 'Follow [the style guide](https://example.com/style.md).' },
    },
    findDeadLinks,
  ),
  ...share(
    [...WITH_FRONTMATTER, 'claudemd'],
    {
      id: 'dead-path',
      ...LIKELY,
      summary: 'A path in the text names a file that does not exist',
      explanation:
        "Only paths that must be the project's own count: a skill's bundled folders, `CLAUDE_PLUGIN_ROOT`, `.claude/`, and in a memory file any folder that exists. Examples and files that are yet to be written are left alone.",
      failing: { body: 'Run `.claude/tools/sum.py` first.' },
      passing: { body: 'Write the result to `.claude/notes/sum.md`.' },
    },
    findDeadPaths,
  ).map((rule) => ({
    ...rule,
    samples: {
      ...rule.samples,
      failing: rule.samples.failing.map(({ head }) => ({ head: { ...head, '.claude/tools/count.py': '' } })),
    },
  })),
];
