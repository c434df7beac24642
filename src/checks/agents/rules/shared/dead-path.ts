import { fileName } from '../../../../core/paths.ts';
import { rootOf } from '../../discover.ts';
import type { MarkdownFile, Project } from '../../file.ts';
import type { Mention } from '../../parse/markdown.ts';
import { deadReference, PLACEHOLDER, proseAround, SAMPLE_SECTION } from '../../references.ts';
import { type AgentRule, type DiagnosticInit, defineRule, LIKELY, STYLE } from '../../rule.ts';
import { linters } from '../../samples.ts';
import { SHELL_LANGUAGE } from '../../shell.ts';
import { inside, parentOf, resolvePath, upwardsFrom } from '../../tree.ts';

const ILLUSTRATION =
  /\b(?:e\.g\b|examples?\b|for instance|such as|like\b|would\b|could\b|might\b|if\b|unless|optional|when (?:present|available)|exists?\b|existing|formerly|legacy|no longer|removed|renamed|deleted|instead of|not\b|never\b|don't|no\b|ignored|clone)/i;
const OUTPUT =
  /\b(?:creat|writ|sav|generat|produc|emit|scaffold|stor|copy|copie|export|append|mov|touch|mkdir)\w*\b|\b(?:add|adds|put|place|outputs?|new|wrote)\b/i;
/** A line that does nothing but send the reader to a file. */
const POINTER = /^\W*(?:reference\W+)?see\W*$/i;

/** A guide to writing skills names files that the reader's skill would have. */
function teachesSkills({ body }: MarkdownFile): boolean {
  return (body.match(/(?<![/\w])SKILL\.md/g)?.length ?? 0) >= 5 && /frontmatter/i.test(body);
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

export const deadPath = linters('skills', 'agent', 'prompt', 'claudemd').map(({ linter, path, sample, bodyLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/dead-path`,
    ...LIKELY,
    summary: 'A path in the text names a file that does not exist',
    explanation:
      "Only paths that must be the project's own count: a skill's bundled folders, `CLAUDE_PLUGIN_ROOT`, `.claude/`, and in a memory file any folder that exists. Examples and files that are yet to be written are left alone.",
    samples: {
      failing: [
        {
          head: { ...sample({}, 'Run `.claude/tools/sum.py` first.'), '.claude/tools/count.py': '' },
          file: path,
          line: bodyLine,
        },
      ],
      passing: [{ head: sample({}, 'Write the result to `.claude/notes/sum.md`.') }],
    },
    *find({ file, project }) {
      if (file.kind !== 'skill' && file.kind !== 'memory' && !/CLAUDE_PLUGIN_ROOT|\.claude\//.test(file.body)) return;
      const folder = parentOf(file.path);
      const mayBeDead = ([, variable, value = '']: RegExpExecArray): boolean => {
        const expected = variable || value.includes('/') ? expectedPlace(file, project, value, variable) : undefined;
        return expected !== undefined && !project.tree.has(expected);
      };
      if (
        !file.lines.some(
          (line) => PATH_LIKE.test(line) && [...line.replaceAll('`', ' ').matchAll(PATH)].some(mayBeDead),
        )
      )
        return;
      const seen = new Set<string | undefined>();
      const excused = new Set<string>();
      const found: [expected: string, DiagnosticInit][] = [];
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
            { ...problem, ...STYLE, benignReason: 'the skill explains how to write skills, with made-up paths' },
          ]);
        else found.push([expected, { ...problem, ...(isUsers ? STYLE : {}) }]);
      }
      // A file that the text has the model write is not missing where it is read later.
      for (const [expected, problem] of found) if (!excused.has(expected)) yield problem;
    },
  }),
);
