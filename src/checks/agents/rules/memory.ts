import { fileName } from '../../../core/paths.ts';
import { nearestName, plural } from '../../../core/words.ts';
import { isMapping, quote } from '../data.ts';
import { rootOf } from '../discover.ts';
import { lineCount, lineInBlock, type MarkdownFile, type Project } from '../file.ts';
import { ADVICE, type FileRule, HINT, LIKELY, markdownRule, type Problem, TASTE, WARNING } from '../rule.ts';
import { json, memory } from '../samples.ts';
import { SHELL_LANGUAGE } from '../shell.ts';
import { inside, parentOf, resolvePath, upwardsFrom } from '../tree.ts';
import { habit, phrasesIn } from './common/writing.ts';

const MAX_LINES = 200;
const IMPORT = /(?<=^|\s)@((?:\.{1,2}\/)*[\w.-][\w./-]*)/g;

function* findDeadImports(file: MarkdownFile, project: Project): Iterable<Problem> {
  if (file.client !== 'claude' && fileName(file.path) !== 'GEMINI.md') return;
  for (const block of file.markdown.blocks) {
    const prose = block.text.replace(/`[^`]*`|<!--[\s\S]*?(?:-->|$)/g, (code) => code.replace(/[^\n]/g, '_'));
    for (const { 1: match = '', index } of prose.matchAll(IMPORT)) {
      // People, packages and decorators also follow an `@`.
      const written = match.replace(/\.+$/, '');
      const isPath = /^\.{1,2}\/|\.(?:md|mdc|txt|json|ya?ml|toml)$|^README$/i.test(written);
      const target = isPath ? resolvePath(parentOf(file.path), written) : undefined;
      if (target === undefined || !project.lacks(target)) continue;
      const elsewhere = project.tree.inOtherCase(target) ?? project.tree.endingWith(written)[0];
      yield {
        line: lineInBlock(block, index),
        identity: written,
        description: `The import ${quote(`@${written}`)} names no file, so nothing is loaded. Imports start from the importing file's folder.`,
        suggestion: elsewhere ? `The file is at ${quote(elsewhere)}.` : 'Mend the path, or remove the import.',
      };
    }
  }
}

const RUN_SCRIPT = /\b(?:npm run|pnpm|yarn|bun run) /;
/** pnpm and Yarn need no `run`. Without it, only a name that is none of their own commands counts. */
const SCRIPT_CALL =
  /\b(?:(npm|pnpm|yarn|bun) run |(pnpm|yarn) (?=\w+:|(?:build|dev|lint|format|typecheck)(?!\S)))([a-z][\w:-]*\w)(?![^\s;&|)])/gi;
const FOR_OTHER_PROJECTS = /(?:^|\/)(?:templates?|examples?|samples?|starters?)(?:\/|$)/i;
const MAX_MANIFESTS = 200;

/** In a workspace a script may be any package's. Undefined if there is no complete list to go by. */
async function scriptsUnder(folder: string, { tree, snapshot }: Project): Promise<string[] | undefined> {
  // A template is copied out of this project, and leaves the packages above it behind.
  const inherits = (path: string): boolean =>
    upwardsFrom(folder).includes(parentOf(path)) && !FOR_OTHER_PROJECTS.test(folder.slice(parentOf(path).length));
  const manifests = tree
    .endingWith('package.json')
    .filter((path) => path.startsWith(inside(folder, '')) || inherits(path));
  if (manifests.length === 0 || manifests.length > MAX_MANIFESTS) return undefined;
  const scripts: string[][] = [];
  for await (const [, text] of snapshot.texts(manifests)) {
    try {
      const manifest: unknown = JSON.parse(text);
      if (isMapping(manifest) && isMapping(manifest.scripts)) scripts.push(Object.keys(manifest.scripts));
    } catch {
      return undefined;
    }
  }
  return scripts.flat();
}

async function findDeadScripts(file: MarkdownFile, project: Project): Promise<Problem[]> {
  if (!RUN_SCRIPT.test(file.body)) return [];
  const scripts = await scriptsUnder(rootOf(file), project);
  if (!scripts) return [];
  const commands = [
    ...file.markdown
      .codeSpans(RUN_SCRIPT)
      .filter(({ block }) => !/\b(?:not|never|don't|no|e\.g)\b/i.test(block.text.slice(0, 2000))),
    ...file.markdown.fences
      .filter(({ language }) => !language || SHELL_LANGUAGE.test(language))
      .flatMap(({ content, line }) => content.split('\n').map((value, at) => ({ value, line: line + at + 1 }))),
  ];
  return commands.flatMap(({ value, line }) =>
    [...value.matchAll(SCRIPT_CALL)]
      .filter(([, , , script = '']) => !scripts.includes(script) && !value.includes('--if-present'))
      .map(([command, withRun, withoutRun, script = '']) => {
        const manager = withRun ?? withoutRun;
        const nearest = nearestName(script, scripts);
        return {
          line,
          // The others also run an installed program by that name.
          ...(manager === 'npm' || manager === 'pnpm' || script.includes(':') ? WARNING : HINT),
          identity: script,
          description: `No \`package.json\` has a script ${quote(script)}, so ${quote(command)} fails.`,
          suggestion: nearest ? `Did you mean ${quote(nearest)}?` : 'Name a script that exists, or add this one.',
        };
      }),
  );
}

const PLATITUDE =
  /\b(?:write clean code|follow best practices|use meaningful (?:variable )?names|keep it simple|handle errors properly|write (?:good|readable|maintainable) code|avoid bugs)\b/gi;
const scripted = json('package.json', { scripts: { test: 'vitest' } });
const PARAGRAPHS = ['install', 'build', 'test', 'release', 'debug']
  .map((step) => `The way to ${step} this project is described here.`)
  .join('\n');

export const memoryRules: FileRule[] = [
  markdownRule(
    ['memory'],
    {
      id: 'claudemd/dead-import',
      ...WARNING,
      summary: 'An `@` import names no file',
      explanation:
        'Imports in code, from the home folder or of files that git ignores are left alone, as are `@people` and `@scoped/packages`.',
      failing: memory('@docs/style.md'),
      passing: memory('Use @types/node, and write imports as `@docs/style.md`.'),
    },
    findDeadImports,
  ),

  markdownRule(
    ['memory'],
    {
      id: 'claudemd/dead-script',
      ...LIKELY,
      summary: 'A package script does not exist',
      explanation: 'Looks for `npm run NAME` and its equivalents in every `package.json` above and below the file.',
      failing: { ...scripted, ...memory('Run `npm run tests`.') },
      passing: { ...scripted, ...memory('Run `npm run test`.') },
    },
    findDeadScripts,
  ),

  markdownRule(
    ['memory'],
    {
      id: 'claudemd/too-long',
      ...ADVICE,
      summary: `A memory file is over ${MAX_LINES} lines`,
      explanation:
        'It is read in every conversation, and rules in a long file are followed less. 40,000 characters count as too long as well.',
      failing: memory('- Be brief.\n'.repeat(MAX_LINES + 1)),
      passing: memory('- Be brief.'),
    },
    function* (file) {
      if (lineCount(file) <= MAX_LINES && file.text.length <= 40_000) return;
      yield {
        line: Math.min(MAX_LINES + 1, lineCount(file)),
        identity: file.path,
        description: `The file has ${plural(lineCount(file), 'line')} and ${plural(file.text.length, 'character')}, all read in every conversation.`,
        suggestion: `Keep it under ${MAX_LINES} lines: move procedures to skills, and local rules next to their code.`,
      };
    },
  ),

  markdownRule(
    ['memory'],
    {
      id: 'claudemd/agents-file-unread',
      ...TASTE,
      summary: '`CLAUDE.md` never mentions the `AGENTS.md` beside it',
      explanation: 'Claude Code reads `AGENTS.md` only through an import or a symlink, so the two can drift apart.',
      failing: { ...memory('Be brief.'), 'AGENTS.md': 'Run the tests.\n' },
      passing: { ...memory('@AGENTS.md'), 'AGENTS.md': 'Run the tests.\n' },
    },
    async ({ path, text, home }, { tree, snapshot }) => {
      const sibling = inside(home, 'AGENTS.md');
      if (fileName(path) !== 'CLAUDE.md' || text.includes('AGENTS.md') || !tree.hasFile(sibling)) return [];
      const other = await snapshot.text(sibling);
      if (!other || other === text || other.includes('CLAUDE.md')) return [];
      return [
        {
          line: 1,
          identity: path,
          description: 'Claude Code does not read the `AGENTS.md` beside this file, and the two differ.',
          suggestion: 'Import it with `@AGENTS.md`.',
        },
      ];
    },
  ),

  markdownRule(
    ['memory'],
    {
      id: 'claudemd/repeats-readme',
      ...HINT,
      summary: 'A memory file repeats the README',
      explanation: 'Over 40% of its longer lines also stand in the `README.md` beside it.',
      failing: { ...memory(PARAGRAPHS), 'README.md': PARAGRAPHS },
      passing: { ...memory('See @README.md.'), 'README.md': PARAGRAPHS },
    },
    async ({ path, lines, home }, { tree, snapshot }) => {
      const long = lines.map((line) => line.trim()).filter((line) => line.length >= 30);
      if (long.length < 5 || !tree.hasFile(inside(home, 'README.md'))) return [];
      const readme = new Set((await snapshot.text(inside(home, 'README.md')))?.split('\n').map((line) => line.trim()));
      const share = Math.round((100 * long.filter((line) => readme.has(line)).length) / long.length);
      if (share <= 40) return [];
      return [
        {
          line: 1,
          identity: path,
          description: `${share}% of this file is copied from the README, and the copy will go stale.`,
          suggestion: 'Refer to the README, and keep only what an agent needs beyond it.',
        },
      ];
    },
  ),

  markdownRule(
    ['memory'],
    {
      id: 'claudemd/platitudes',
      ...TASTE,
      summary: 'A memory file states the obvious',
      explanation: 'Three or more phrases such as "write clean code".',
      failing: memory('Write clean code, follow best practices and avoid bugs.'),
      passing: memory('Keep it simple: one query a request.'),
    },
    (file) =>
      habit(
        file,
        phrasesIn(file, PLATITUDE),
        3,
        'tell a model nothing about this project',
        'Keep the rules that it could not guess.',
      ),
  ),
];
