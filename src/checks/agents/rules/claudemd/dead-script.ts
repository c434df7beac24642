import { reportCap } from '../../../caps.ts';
import { isMapping, quote, tryParseJson } from '../../data.ts';
import { rootOf } from '../../discover.ts';
import type { Project } from '../../project.ts';
import { type AgentRule, defineRule, HINT, LIKELY, nearestName, WARNING } from '../../rule.ts';
import { json, memory } from '../../samples.ts';
import { SHELL_LANGUAGE } from '../../shell.ts';
import { ancestorsOf, joinPath, parentOf } from '../../tree.ts';

const RUN_SCRIPT = /\b(?:npm run|pnpm|yarn|bun run) /;
/** pnpm and Yarn need no `run`. Without it, only a name that is none of their own commands counts. */
const SCRIPT_CALL =
  /\b(?:(npm|pnpm|yarn|bun) run |(pnpm|yarn) (?=\w+:|(?:build|dev|lint|format|typecheck)(?!\S)))([a-z][\w:-]*\w)(?![^\s;&|)])/gi;
const FOR_OTHER_PROJECTS = /(?:^|\/)(?:templates?|examples?|samples?|starters?)(?:\/|$)/i;
const MAX_MANIFESTS = 200;

/** The scripts of every package above and below `folder`, for workspaces. Undefined if the list may be incomplete. */
async function scriptsUnder(folder: string, { tree, snapshot }: Project): Promise<string[] | undefined> {
  // A template is used outside this project, so the packages above it do not count.
  const inherits = (path: string): boolean =>
    ancestorsOf(folder).includes(parentOf(path)) && !FOR_OTHER_PROJECTS.test(folder.slice(parentOf(path).length));
  const manifests = tree
    .endingWith('package.json')
    .filter((path) => path.startsWith(joinPath(folder, '')) || inherits(path));
  if (manifests.length > MAX_MANIFESTS)
    reportCap(
      'claudemd/dead-script',
      `Scripts were not looked up, as there are over ${MAX_MANIFESTS} package.json files.`,
    );
  if (manifests.length === 0 || manifests.length > MAX_MANIFESTS) return undefined;
  const scripts: string[][] = [];
  for await (const [, text] of snapshot.texts(manifests)) {
    const manifest = tryParseJson(text);
    if (manifest === undefined) return undefined;
    if (isMapping(manifest) && isMapping(manifest.scripts)) scripts.push(Object.keys(manifest.scripts));
  }
  return scripts.flat();
}

const scripted = json('package.json', { scripts: { test: 'vitest' } });

export const deadScript = defineRule<AgentRule>({
  id: 'claudemd/dead-script',
  ...LIKELY,
  summary: 'A package script does not exist',
  explanation: 'Looks for `npm run NAME` and its equivalents in every `package.json` above and below the file.',
  samples: {
    failing: [{ head: { ...scripted, ...memory('Run `npm run tests`.') }, line: 1 }],
    passing: [{ head: { ...scripted, ...memory('Run `npm run test`.') } }],
  },
  async find({ file, project }) {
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
            // Yarn and Bun fall back to an installed program of that name, so the command may still work.
            ...(manager === 'npm' || manager === 'pnpm' || script.includes(':') ? WARNING : HINT),
            identity: script,
            description: `No \`package.json\` has a script ${quote(script)}, so ${quote(command)} fails.`,
            suggestion: nearest ? `Did you mean ${quote(nearest)}?` : 'Name a script that exists, or add this one.',
          };
        }),
    );
  },
});
