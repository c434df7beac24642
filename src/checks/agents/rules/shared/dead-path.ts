import { fileName } from '../../../../core/paths.ts';
import { rootOf } from '../../discover.ts';
import type { MarkdownFile } from '../../file.ts';
import type { InlineValue } from '../../parse/markdown.ts';
import type { Project } from '../../project.ts';
import { deadReference, PLACEHOLDER, proseAround, SAMPLE_SECTION } from '../../references.ts';
import { type AgentRule, type DiagnosticInit, defineRule, LIKELY, STYLE } from '../../rule.ts';
import { linters } from '../../samples.ts';
import { SHELL_LANGUAGE } from '../../shell.ts';
import { ancestorsOf, joinPath, parentOf, resolvePath } from '../../tree.ts';

const ILLUSTRATION =
  /\b(?:e\.g\b|examples?\b|for instance|such as|like\b|would\b|could\b|might\b|if\b|unless|optional|when (?:present|available)|exists?\b|existing|formerly|legacy|no longer|removed|renamed|deleted|instead of|not\b|never\b|don't|no\b|ignored|clone)/i;
const OUTPUT =
  /\b(?:creat|writ|sav|generat|produc|emit|scaffold|stor|copy|copie|export|append|mov|touch|mkdir)\w*\b|\b(?:add|adds|put|place|outputs?|new|wrote)\b/i;
/** A line that does nothing but send the reader to a file. */
const POINTER = /^\W*(?:reference\W+)?see\W*$/i;

const GUIDE_REASON = 'the skill explains how to write skills, with made-up paths';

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
function* pathsIn({ markdown }: MarkdownFile): Iterable<InlineValue & { variable?: string }> {
  for (const span of markdown.codeSpans(PATH_LIKE)) {
    if (span.value.length > 300) continue;
    // Only a command's script is checked, because its arguments are often invented examples.
    const script = SCRIPT.exec(span.value)?.[1];
    for (const [, variable, value = ''] of span.value.matchAll(PATH)) {
      if (variable || (value.includes('/') && script?.includes(value))) yield { ...span, value, variable };
    }
  }
  let above = -1;
  for (const { language, content, line } of markdown.fences) {
    while ((markdown.headings[above + 1]?.line ?? line) < line) above++;
    if (!SHELL_LANGUAGE.test(language) || !/scripts\/|CLAUDE_/.test(content)) continue;
    if (/^#!|\b(?:cd|clone|mkdir) /.test(content)) continue;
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
function expectedPath(file: MarkdownFile, { tree }: Project, written: string, variable?: string): string | undefined {
  const folder = parentOf(file.path);
  if (variable === 'PLUGIN_ROOT') return file.scope === 'plugin' ? resolvePath(file.home, written) : undefined;
  if (variable) return file.kind === 'skill' ? resolvePath(folder, written) : undefined;
  const top = written.replace(/^\.\//, '').split('/', 1)[0] ?? '';
  if (top === '..') return undefined;
  if (file.kind === 'skill' && (BUNDLED_FOLDER.test(top) || tree.hasFolder(joinPath(folder, top))))
    return resolvePath(folder, written);
  const isOwn = file.kind === 'memory' || (file.scope === 'project' && top === '.claude');
  return isOwn && tree.hasFolder(joinPath(rootOf(file), top)) ? resolvePath(rootOf(file), written) : undefined;
}

/** A path in prose may be relative to a parent folder, to a package, or to another skill that the text names. */
function isFoundElsewhere({ path, kind, body }: MarkdownFile, project: Project, tail: string): boolean {
  const folder = parentOf(path);
  if (ancestorsOf(folder).some((above) => !project.isMissing(joinPath(above, tail)))) return true;
  return project.tree.endingWith(tail).some((other) => {
    const owner = other.slice(0, -tail.length - 1);
    return kind !== 'skill' || other.startsWith(joinPath(folder, '')) || body.includes(fileName(owner));
  });
}

const OTHER_TOOL = { '.claude/tools/count.py': '' };

export const deadPath = linters('skills', 'agent', 'prompt', 'claudemd').map(({ linter, path, sample, bodyLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/dead-path`,
    ...LIKELY,
    summary: 'A path in the text names a file that does not exist',
    explanation:
      "Only paths that must be the project's own count: a skill's bundled folders, `CLAUDE_PLUGIN_ROOT`, `.claude/`, and in a memory file any folder that exists. Examples and files that are yet to be written are left alone.",
    samples: {
      failing: [
        { head: { ...sample({}, 'Run `.claude/tools/sum.py` first.'), ...OTHER_TOOL }, file: path, line: bodyLine },
      ],
      passing: [{ head: sample({}, 'Write the result to `.claude/notes/sum.md`.') }],
    },
    *find({ file, project }) {
      if (file.kind !== 'skill' && file.kind !== 'memory' && !/CLAUDE_PLUGIN_ROOT|\.claude\//.test(file.body)) return;
      const folder = parentOf(file.path);
      const mayBeDead = ([, variable, value = '']: RegExpExecArray): boolean => {
        const expected = variable || value.includes('/') ? expectedPath(file, project, value, variable) : undefined;
        return expected !== undefined && !project.tree.has(expected);
      };
      const withPaths = file.lines.filter((line) => PATH_LIKE.test(line));
      if (!withPaths.some((line) => [...line.replaceAll('`', ' ').matchAll(PATH)].some(mayBeDead))) return;
      const outputs = new Set<string>();
      const found = new Map<string, DiagnosticInit>();
      const isGuide = file.kind === 'skill' && teachesSkills(file);
      const usesClone = /\bgit clone\b|\b(?:clone|checkout) of\b|\bcloned (?:in|to)/i.test(file.body);
      for (const mention of pathsIn(file)) {
        const { value, variable, line, block } = mention;
        const expected = expectedPath(file, project, value, variable);
        if (expected === undefined || !project.isMissing(expected) || PLACEHOLDER.test(value)) continue;
        const tail = value.replace(/^\.\//, '');
        if (!variable && !project.tree.inOtherCase(expected) && isFoundElsewhere(file, project, tail)) continue;

        const diagnostic = deadReference(file, project.tree, line, value, expected);
        const lead = block.lead?.endsWith(':') ? block.lead.slice(-200).replace(/`[^`]*`/g, ' ') : '';
        // What follows a path in a list of files describes that file, and says nothing of whether it exists.
        const isListed = /^\W{0,6}`/.test(block.text) && block.lead !== undefined;
        const context = `${isListed ? '' : proseAround(mention)} ${lead}`;
        if (!diagnostic.confidence && OUTPUT.test(context)) outputs.add(expected);
        if (!diagnostic.confidence && (ILLUSTRATION.test(context) || SAMPLE_SECTION.test(block.heading))) continue;
        if (found.has(expected)) continue;

        const hasFolder = project.tree.hasFolder(joinPath(folder, tail.split('/', 1)[0] ?? ''));
        // With no such folder in the skill, `assets/` or `templates/` is as likely to be the user's.
        const isBundled = /^(?:scripts|references?)\//.test(tail) || POINTER.test(proseAround(mention));
        const isUserPath = file.kind === 'skill' && !variable && !hasFolder && (usesClone || !isBundled);
        if (diagnostic.confidence) found.set(expected, diagnostic);
        else if (isGuide) found.set(expected, { ...diagnostic, ...STYLE, benignReason: GUIDE_REASON });
        else found.set(expected, { ...diagnostic, ...(isUserPath ? STYLE : {}) });
      }
      // A file that the model is told to write is not missing when the text later has it read.
      for (const [expected, diagnostic] of found) if (!outputs.has(expected)) yield diagnostic;
    },
  }),
);
