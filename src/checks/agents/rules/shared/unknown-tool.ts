import { misspellingOf, namesOf, quote, quoteAll, toolName } from '../../data.ts';
import { deniedField, toolsField } from '../../fields.ts';
import { RETIRED_TOOLS, TOOLS } from '../../names.ts';
import { ADVICE, type AgentRule, defineRule, LIKELY, nearestName, WARNING } from '../../rule.ts';
import { FRONTMATTER_LINTERS } from '../../samples.ts';

export const unknownTool = FRONTMATTER_LINTERS.map(({ linter, sample, toolsKey, fieldLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/unknown-tool`,
    ...WARNING,
    summary: 'A tool that Claude Code does not have',
    explanation:
      "Names the nearest known tool. A retired one is advice. MCP tools and other clients' lists are not checked.",
    samples: {
      failing: [{ head: sample({ [toolsKey]: 'Reed' }, 'Run `git log`.'), line: fieldLine }],
      passing: [{ head: sample({ [toolsKey]: 'Read, mcp__wiki__search' }, 'Run `git log`.') }],
    },
    *find({ file }) {
      if (file.client !== 'claude') return;
      for (const key of [toolsField(file), deniedField(file)]) {
        const entries = namesOf(file.fields[key]);
        const unclosed = entries.find((entry) => entry.includes('(') && !entry.includes(')'));
        if (unclosed) {
          yield {
            ...file.fieldRange(key),
            identity: unclosed,
            description: `${quote(unclosed)} has no closing parenthesis, so it names no tool.`,
            suggestion: 'Close the parenthesis.',
          };
        }
        const names = [...new Set(entries.map(toolName))];
        const unlisted = names.filter((name) => !TOOLS.includes(name) && !name.startsWith('mcp__') && name !== '*');
        if (unlisted.length === 0) continue;
        const retired = unlisted.filter((name) => RETIRED_TOOLS.includes(name));
        const unknown = unlisted.filter((name) => !retired.includes(name));
        const range = file.fieldRange(key);
        if (retired.length > 0) {
          yield {
            ...range,
            ...ADVICE,
            identity: retired.join(),
            description: `Claude Code no longer documents ${quoteAll(retired)}.`,
            suggestion: 'Remove what is retired from the list.',
          };
        }
        if (unknown.length === 0) continue;
        const meant = unknown
          .slice(0, 8)
          .flatMap((name) => misspellingOf(name, TOOLS) ?? nearestName(name, TOOLS) ?? []);
        const hasNoTools = key === 'tools' && unknown.length === names.length;
        yield {
          ...range,
          ...(meant.length > 0 ? WARNING : LIKELY),
          identity: unknown.join(),
          description: `Claude Code has no tool called ${quoteAll(unknown)}, so ${hasNoTools ? 'the agent is left with none and cannot start' : 'the entry has no effect'}.`,
          suggestion:
            meant.length > 0
              ? `Did you mean ${quoteAll(meant)}?`
              : 'Name an MCP tool as `mcp__server__tool`, and a program as `Bash(program *)`.',
        };
      }
    },
  }),
);
