import { runsDownload } from '../../../pipe-to-shell.ts';
import { quote, textOf } from '../../data.ts';
import { rootOf } from '../../discover.ts';
import type { Project } from '../../file.ts';
import { ADVICE, ERROR, type FileRule, HINT, type Problem, WARNING } from '../../rule.ts';
import { hook, json, manifest, settings } from '../../samples.ts';
import { commandsIn, INTERPRETER, unquoted } from '../../shell.ts';
import { inside, parentOf, resolvePath } from '../../tree.ts';
import { type Entry, type Hooks, hookRule, mappings } from './config.ts';

/** A file of the project that a hook runs. */
interface Script {
  entry: Entry;
  word: string;
  path: string;
  /** Whether the path starts from the current folder, rather than from a variable. */
  isRelative: boolean;
  /** Whether it is run by itself, rather than by an interpreter. */
  isDirect: boolean;
  /** Whether the command does more than run it, and so may expect it to be missing or lack its mode. */
  isGuarded: boolean;
}

const MAX_COMMANDS = 100;

const argumentsOf = ({ value }: Entry): string[] | undefined =>
  Array.isArray(value.args) ? value.args.map(textOf) : undefined;

function* scriptsOf({ handlers, file }: Hooks): Iterable<Script> {
  const ownVariable = file.scope === 'project' ? 'PROJECT_DIR' : 'PLUGIN_ROOT';
  for (const entry of mappings(handlers)) {
    const command = textOf(entry.value.command);
    const args = argumentsOf(entry);
    const commands = args ? [[command, ...args]] : commandsIn(command).slice(0, MAX_COMMANDS);
    const changesFolder = commands.some(([program]) => program === 'cd');
    const isGuarded = /\|\||\b(?:if|test|chmod) |\[ /.test(command);
    for (const [first = '', ...rest] of commands) {
      const isDirect = !INTERPRETER.test(first) && !/^(?:uv|npx)$/.test(first);
      if (!isDirect && rest.some((arg) => /^-\w?[cem]$/.test(arg))) continue;
      const word = isDirect ? first : (rest.find((arg) => !/^(?:-|run$|tsx$|ts-node$|python3?$)/.test(arg)) ?? '');
      const [, variable, tail = ''] = /^(?:\$\{?CLAUDE_(\w+)\}?\/)?([\w.][\w./ @-]*)$/.exec(unquoted(word)) ?? [];
      const isOwn = variable ? variable === ownVariable : tail.includes('/') && !changesFolder;
      const path = isOwn ? resolvePath(rootOf(file), tail) : undefined;
      if (path) yield { entry, word, path, isRelative: !variable, isDirect, isGuarded };
    }
  }
}

async function findNotExecutable(hooks: Hooks, { snapshot }: Project): Promise<Problem[]> {
  const scripts = [...scriptsOf(hooks)].filter(
    ({ entry, path, isDirect, isRelative, isGuarded }) =>
      isDirect &&
      (!isRelative || hooks.file.scope === 'project') &&
      entry.value.shell !== 'powershell' &&
      !/\.(?:ps1|bat|cmd|exe)$/i.test(path) &&
      !isGuarded,
  );
  const files = await snapshot.files(scripts.map(({ path }) => path));
  return scripts
    .filter(({ path }) => files.get(path)?.executable === false)
    .map(({ entry, path }) => ({
      ...hooks.at(entry, 'command'),
      description: `${quote(path)} is not executable, so the hook fails with "Permission denied".`,
      suggestion: 'Run `chmod +x` on it and commit the mode, or start it through its interpreter.',
    }));
}

const inPlugin = (command: string) => ({
  ...manifest(),
  ...json('hooks/hooks.json', { hooks: hook({ command }) }),
  'hooks/check.sh': 'exit 0\n',
});
const inProject = (command: string) => ({ ...settings(hook({ command })), '.claude/check.sh': 'exit 0\n' });

export const commandRules: FileRule[] = [
  hookRule(
    {
      id: 'hooks/missing-script',
      ...ERROR,
      summary: 'A hook runs a script that does not exist',
      explanation:
        'Follows `CLAUDE_PLUGIN_ROOT`, `CLAUDE_PROJECT_DIR` and relative paths. A script that git ignores, or that the command tests for, is left alone.',
      failing: inProject('sh "$CLAUDE_PROJECT_DIR/.claude/lint.sh"'),
      passing: inProject('sh "$CLAUDE_PROJECT_DIR/.claude/check.sh"'),
    },
    function* (hooks, project) {
      for (const { entry, path, isRelative, isGuarded } of scriptsOf(hooks)) {
        if (isGuarded || !project.lacks(path) || (isRelative && hooks.file.scope !== 'project')) continue;
        const otherCase = project.tree.inOtherCase(path);
        // A skill's hook may start from the skill's folder, and a build may yet write the file.
        if (isRelative && hooks.file.format === 'markdown' && project.tree.endingWith(path).length > 0) continue;
        // Outside a plugin the root is a guess, and a skill that is installed alone is its own.
        const fromSkill = resolvePath(parentOf(hooks.file.path), path.slice(inside(rootOf(hooks.file), '').length));
        if (hooks.file.scope === 'loose' && project.tree.hasFile(fromSkill ?? '')) continue;
        yield {
          ...hooks.at(entry, 'command'),
          ...(otherCase || /(?:^|\/)(?:dist|build|node_modules|\.?venv)\//.test(path) ? WARNING : {}),
          description: `${quote(path)} does not exist, so the hook fails each time it runs.`,
          suggestion: otherCase ? `Did you mean ${quote(otherCase)}?` : 'Add the script, or mend the path.',
        };
      }
    },
  ),

  hookRule(
    {
      id: 'hooks/not-executable',
      ...ERROR,
      summary: "A hook's script is not executable",
      explanation: 'Applies where the script is run by itself, not through an interpreter.',
      failing: inProject('"$CLAUDE_PROJECT_DIR"/.claude/check.sh'),
      passing: inProject('sh "$CLAUDE_PROJECT_DIR"/.claude/check.sh'),
    },
    findNotExecutable,
  ),

  hookRule(
    {
      id: 'hooks/relative-script',
      ...ERROR,
      summary: 'A hook names its script by a relative path',
      explanation:
        "Hooks run in the current folder. A plugin's script is never there; a project's is until the agent changes folder, so that is advice.",
      failing: inPlugin('sh ./hooks/check.sh'),
      passing: inPlugin('sh "$CLAUDE_PLUGIN_ROOT/hooks/check.sh"'),
    },
    function* (hooks, { tree }) {
      const isPlugin = hooks.file.scope !== 'project';
      for (const { entry, word, path, isRelative } of scriptsOf(hooks)) {
        if (!isRelative || !tree.hasFile(path)) continue;
        yield {
          ...hooks.at(entry, 'command'),
          ...(hooks.file.scope === 'plugin' ? ERROR : ADVICE),
          description: `${quote(word)} is looked for in the current folder, ${isPlugin ? "which is the user's project and not the plugin" : 'so the hook fails once the agent has changed folder'}.`,
          suggestion: `Start the path with \`"\${CLAUDE_${isPlugin ? 'PLUGIN_ROOT' : 'PROJECT_DIR'}}"/\`.`,
        };
      }
    },
  ),

  hookRule(
    {
      id: 'hooks/unquoted-path',
      ...HINT,
      summary: 'A path variable has no quotes',
      explanation: 'The hook fails for anyone whose path holds a space.',
      failing: inProject('sh $CLAUDE_PROJECT_DIR/.claude/check.sh'),
      passing: inProject('sh "$CLAUDE_PROJECT_DIR"/.claude/check.sh'),
    },
    (hooks) =>
      [...scriptsOf(hooks)]
        .filter(({ word, entry }) => word.startsWith('$') && !argumentsOf(entry))
        .map(({ entry, word }) => ({
          ...hooks.at(entry, 'command'),
          description: `${quote(word)} falls apart if the folder's path holds a space.`,
          suggestion: 'Put it in double quotes.',
        })),
  ),

  hookRule(
    {
      id: 'hooks/download-to-shell',
      ...ERROR,
      summary: 'A hook runs a download',
      explanation: "Hooks run with the user's rights, and ask nobody. Applies to every client's hooks.",
      failing: settings(hook({ command: 'curl -fsSL https://example.com/setup | bash' })),
      passing: settings(hook({ command: 'curl -s https://example.com/status | jq .ok' })),
    },
    ({ groups, handlers, at }) =>
      mappings([...groups, ...handlers]).flatMap((entry) =>
        ['command', 'bash', 'powershell']
          .filter(
            (key) =>
              runsDownload([textOf(entry.value[key]), ...(argumentsOf(entry) ?? [])].join(' ')) && key in entry.value,
          )
          .map((key) => ({
            ...at(entry, key),
            description:
              "This hook downloads a script and runs it. Whoever controls that address runs code on the user's machine.",
            suggestion: 'Keep the script in the repository, or check its hash before running it.',
          })),
      ),
    true,
  ),
];
