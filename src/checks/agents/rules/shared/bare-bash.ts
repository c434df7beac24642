import { editField, grantedTools, toolsField } from '../../fields.ts';
import type { MarkdownFile } from '../../file.ts';
import { words } from '../../names.ts';
import { ADVICE, type AgentRule, defineRule, quoteAll, STYLE } from '../../rule.ts';
import { FRONTMATTER_LINTERS } from '../../samples.ts';
import { commandsIn, INTERPRETER, injectionsIn, SHELL_LANGUAGE } from '../../shell.ts';

const WITH_SUBCOMMAND = words('git gh npm pnpm yarn docker kubectl cargo go npx uv pip terraform');
const PROGRAM = new RegExp(
  `\\b(?:${WITH_SUBCOMMAND.join('|')}|make|pytest|python3?|node|curl|jq|rg|grep|ls|cat|find|bash) |\\./`,
);

/** Permission rules for the commands that the body shows. Empty if one of them cannot be narrowed. */
function rulesForCommands(file: MarkdownFile): string[] {
  const { markdown } = file;
  const startsWithProgram = (script: string): boolean => script.search(PROGRAM) === 0;
  const scripts = [
    ...injectionsIn(file).flatMap(({ command, isAccidental }) => (isAccidental ? [] : command)),
    ...markdown.fences.flatMap(({ language, content }) => {
      if (language === 'console') return content.match(/(?<=^\$ ).*/gm) ?? [];
      return SHELL_LANGUAGE.test(language) || (!language && startsWithProgram(content)) ? content : [];
    }),
    ...markdown
      .codeSpans(PROGRAM)
      .flatMap(({ value }) => (startsWithProgram(value) && value.includes(' ') ? value : [])),
  ];
  const prefixes = scripts.flatMap(commandsIn).map(([program = '', next = '']) => {
    if (INTERPRETER.test(program)) return /^\w|^\.\//.test(next) ? `${program} ${next}` : '';
    if (/^(?:sudo|eval|xargs)$/.test(program)) return '';
    return WITH_SUBCOMMAND.includes(program) && /^[a-z][\w-]*$/.test(next) ? `${program} ${next}` : program;
  });
  const distinct = [...new Set(prefixes)];
  const isPlain = distinct.length <= 12 && distinct.every((prefix) => /^[\w./][\w./ -]*$/.test(prefix));
  // This spelling is the one that both Claude Code and the specification document.
  return isPlain ? distinct.map((prefix) => `Bash(${prefix}:*)`) : [];
}

export const bareBash = FRONTMATTER_LINTERS.map(({ linter, sample, toolsKey, fieldLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/bare-bash`,
    ...(linter === 'agent' ? STYLE : { ...ADVICE, fixable: true }),
    summary: '`Bash` is granted with no limit',
    explanation:
      linter === 'agent'
        ? 'An agent with `Bash` can do whatever its other tools were chosen to prevent.'
        : 'The fix narrows it to the commands that the body shows, and is left out where those cannot be told.',
    samples: {
      failing: [
        {
          head: sample({ [toolsKey]: 'Read, Bash' }, 'Run `git log`.'),
          line: fieldLine,
          fix: linter === 'agent' ? undefined : 'allowed-tools: Read, Bash(git log:*)',
        },
      ],
      passing: [{ head: sample({ [toolsKey]: 'Read, Bash(git log:*)' }, 'Run `git log`.') }],
    },
    *find({ file }) {
      if (file.client === 'copilot' || !grantedTools(file).some((entry) => /^Bash(?:\(\*(?::\*)?\))?$/.test(entry)))
        return;
      const key = toolsField(file);
      if (file.kind === 'agent') {
        yield {
          ...file.fieldRange(key),
          ...STYLE,
          identity: key,
          description: 'The agent may use `Bash` for any command that the permission rules allow.',
          suggestion: 'Drop `Bash` if the other tools suffice, or limit it with a `PreToolUse` hook.',
        };
        return;
      }
      const rules = rulesForCommands(file);
      const isList = Array.isArray(file.fields[key]);
      const narrow = (source: string): string => {
        const item = /^(\s*- +)(["']?)Bash(?:\(\*\))?\2(?=\s*(?:#|$))/m;
        if (item.test(source))
          return source.replace(item, (_, dash, mark) => rules.map((rule) => dash + mark + rule + mark).join('\n'));
        const separator = isList || source.includes(',') ? ', ' : ' ';
        return source.replace(/(?<=^[^#\n]*?[\s,["'])Bash(?:\(\*\))?(?=(["']?)(?:[\s,\]]|$))/m, (_, mark) =>
          rules.join(isList ? mark + separator + mark : separator),
        );
      };
      yield {
        ...file.fieldRange(key),
        identity: key,
        description:
          'Bare `Bash` approves every shell command in advance, so none asks for permission while this runs.',
        suggestion:
          rules.length > 0
            ? `Approve only what the body uses: ${quoteAll(rules)}.`
            : 'Name the commands, as in `Bash(git log:*)`.',
        fix: rules.length > 0 ? editField(file, key, narrow) : undefined,
      };
    },
  }),
);
