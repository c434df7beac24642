import { plural } from '../../../../core/words.ts';
import { quote, quoteAll, textOf, toolName } from '../../data.ts';
import { lineCount, type MarkdownFile, placeOfField } from '../../file.ts';
import { DELEGATING_TOOLS, READ_ONLY_AGENTS, WRITING_TOOLS } from '../../names.ts';
import { longestPlainFence } from '../../parse/markdown.ts';
import { ADVICE, type FileRule, HINT, markdownRule, type Problem, TASTE, WARNING } from '../../rule.ts';
import { agent, claudeSkill, skill } from '../../samples.ts';
import { grantedTools, toolsField } from '../common/tools.ts';

const MAX_LINES = 500;
const MAX_EXAMPLE_LINES = 100;

const grantedOf = (file: MarkdownFile, tools: readonly string[]): string[] =>
  grantedTools(file)
    .map(toolName)
    .filter((name) => tools.includes(name));

const CLAIMS_READ_ONLY =
  /\bread[- ]only\b|\b(?:never|not|without) (?:modif|chang|edit|writ)\w+ (?:any )?(?:files|anything|code)\b/i;
const BODY_CLAIM =
  /\b(?:this (?:skill|agent) is|you are) (?:an? |strictly )?read[- ]only\b|^\W{0,4}(?:do not|never) (?:modify|edit|change) any files\.?$/im;

function* findWritingReader(file: MarkdownFile): Iterable<Problem> {
  const writing = grantedOf(file, WRITING_TOOLS);
  if (writing.length === 0) return;
  const summary = `${textOf(file.fields.name)} ${textOf(file.fields.description)}`;
  const isClaimed = CLAIMS_READ_ONLY.test(summary) || BODY_CLAIM.test(file.body);
  const onlyLooks =
    /^\S* (?:analy[sz]|review|audit|inspect|explain|search|read)/i.test(summary) &&
    !/\b(?:writ|edit|fix|creat|updat|sav|generat|appl|modif|chang)/i.test(summary + file.body);
  if (!isClaimed && !onlyLooks) return;
  yield {
    ...placeOfField(file, toolsField(file)),
    identity: writing.join(),
    description: `It ${isClaimed ? 'calls itself read-only' : 'only reads'}, yet is granted ${quoteAll(writing)}.`,
    suggestion: 'Remove the tools that write.',
  };
}

export const scopeRules: FileRule[] = [
  ...(
    [
      ['skill', 'skills', claudeSkill, 'allowed-tools'],
      ['agent', 'agent', agent, 'tools'],
    ] as const
  ).map(([kind, linter, sample, key]) =>
    markdownRule(
      [kind],
      {
        id: `${linter}/read-only-writes`,
        ...HINT,
        summary: `A read-only ${kind} is granted Write or Edit`,
        explanation: 'It calls itself read-only, or only reviews and never speaks of changing anything.',
        failing: sample({ description: 'A read-only look at the logs.', [key]: 'Read, Edit' }),
        passing: sample({ description: 'A read-only look at the logs.', [key]: 'Read, Grep' }),
      },
      findWritingReader,
    ),
  ),

  markdownRule(
    ['skill'],
    {
      id: 'skills/research-delegates',
      ...HINT,
      summary: 'A research skill is granted Task or Agent',
      explanation: 'A subagent brings tools of its own. A skill whose body asks for subagents is excused.',
      failing: claudeSkill({ description: 'Researches a topic when asked.', 'allowed-tools': 'Read, Agent' }),
      passing: claudeSkill({ description: 'Researches a topic when asked.', 'allowed-tools': 'Read' }),
    },
    function* (file) {
      const delegating = grantedOf(file, DELEGATING_TOOLS);
      const summary = `${textOf(file.fields.name)} ${textOf(file.fields.description).slice(0, 80)}`;
      if (delegating.length === 0 || !/\b(?:research|investigat|explor)/i.test(summary)) return;
      yield {
        ...placeOfField(file, 'allowed-tools'),
        identity: delegating.join(),
        description: `A skill for research is granted ${quoteAll(delegating)}, and a subagent can do more than read.`,
        suggestion: 'Remove it, or use `context: fork` with `agent: Explore`.',
        benignReason: /\b(?:sub-?agents?|spawn|delegate)/i.test(file.body)
          ? 'the skill hands work to subagents on purpose'
          : undefined,
      };
    },
  ),

  markdownRule(
    ['skill'],
    {
      id: 'skills/too-long',
      ...ADVICE,
      summary: `A skill is over ${MAX_LINES} lines`,
      explanation: 'The whole file enters the context on every use.',
      failing: skill({}, 'Be brief.\n'.repeat(MAX_LINES)),
      passing: skill(),
    },
    function* (file) {
      if (lineCount(file) <= MAX_LINES) return;
      yield {
        line: MAX_LINES + 1,
        identity: file.path,
        description: `The skill has ${plural(lineCount(file), 'line')}, all loaded on every use. The advice is ${MAX_LINES} at most.`,
        suggestion: 'Move details to files under `references/`, and link to them.',
      };
    },
  ),

  markdownRule(
    ['skill'],
    {
      id: 'skills/large-example',
      ...HINT,
      summary: `An embedded example is over ${MAX_EXAMPLE_LINES} lines`,
      explanation: 'In a file of its own, it costs nothing until it is needed.',
      failing: skill({}, `\`\`\`\n${'entry\n'.repeat(MAX_EXAMPLE_LINES + 1)}\`\`\``),
      passing: skill({}, '```\nentry\n```'),
    },
    function* ({ markdown, lines, bodyOffset, path }) {
      if (longestPlainFence(lines, bodyOffset) <= MAX_EXAMPLE_LINES) return;
      const large = markdown.fences.filter(
        ({ line, endLine, isClosed }) => isClosed && endLine - line - 1 > MAX_EXAMPLE_LINES,
      );
      if (!large[0]) return;
      yield {
        line: large[0].line,
        identity: path,
        description: `The skill embeds ${plural(large.length, 'code block')} of over ${MAX_EXAMPLE_LINES} lines.`,
        suggestion: 'Move each to a file in the skill, and link to it.',
      };
    },
  ),

  markdownRule(
    ['skill'],
    {
      id: 'skills/no-instructions',
      ...TASTE,
      summary: 'A skill states no purpose and no steps',
      explanation: 'Its body is empty, which is certain, or is prose with no heading, list or code.',
      failing: skill({}, '# Digest'),
      passing: skill({}, '## Steps\n1. Read the changelog.'),
    },
    function* ({ markdown, body, frontmatter, bodyOffset, path }) {
      if (!frontmatter?.value || /^(?:[-*]|\d+\.) \S|^```/m.test(body)) return;
      const { blocks, fences, headings, hasSteps } = markdown;
      if (fences.length > 0 || hasSteps) return;
      if (blocks.length > 0 && (headings.length > 1 || blocks.some(({ lead }) => lead !== undefined))) return;
      yield {
        line: bodyOffset,
        ...(blocks.length === 0 ? ADVICE : {}),
        identity: path,
        description:
          blocks.length === 0
            ? 'The skill has no instructions, so using it adds nothing.'
            : 'The body has no section on its purpose, and no steps.',
        suggestion: 'Say what the skill is for, then list the steps.',
      };
    },
  ),

  markdownRule(
    ['skill'],
    {
      id: 'skills/fork-without-agent',
      ...HINT,
      summary: '`context: fork` names no agent',
      explanation: 'It is valid: the fork then runs as `general-purpose`, with every tool.',
      failing: claudeSkill({ context: 'fork' }),
      passing: claudeSkill({ context: 'fork', agent: 'Explore' }),
    },
    function* (file) {
      if (file.fields.context !== 'fork' || file.fields.agent) return;
      yield {
        ...placeOfField(file, 'context'),
        description: 'With no `agent`, the fork runs as `general-purpose`, which has every tool.',
        suggestion: 'Name a narrower agent, such as `Explore`, if one will do.',
      };
    },
  ),

  markdownRule(
    ['skill'],
    {
      id: 'skills/agent-without-fork',
      ...WARNING,
      summary: '`agent` is set without `context: fork`',
      explanation: 'The field only counts for a forked skill.',
      failing: claudeSkill({ agent: 'Explore' }),
      passing: claudeSkill({ context: 'fork', agent: 'Explore' }),
    },
    function* (file) {
      if (!file.fields.agent || file.fields.context === 'fork') return;
      yield {
        ...placeOfField(file, 'agent'),
        description: '`agent` has no effect without `context: fork`: the skill runs in the main conversation.',
        suggestion: 'Add `context: fork`, or remove `agent`.',
      };
    },
  ),

  markdownRule(
    ['skill'],
    {
      id: 'skills/agent-contradicts-tools',
      ...WARNING,
      summary: 'A read-only agent type is paired with tools that write',
      explanation: '`Explore` and `Plan` cannot write, whatever the skill allows.',
      failing: claudeSkill({ context: 'fork', agent: 'Explore', 'allowed-tools': 'Read, Write' }),
      passing: claudeSkill({ context: 'fork', agent: 'Explore', 'allowed-tools': 'Read' }),
    },
    function* (file) {
      const writing = grantedOf(file, WRITING_TOOLS);
      if (!READ_ONLY_AGENTS.includes(textOf(file.fields.agent)) || writing.length === 0) return;
      yield {
        ...placeOfField(file, 'agent'),
        description: `The ${quote(file.fields.agent)} agent is read-only, so the skill cannot use ${quoteAll(writing)}.`,
        suggestion: 'Use `general-purpose`, or remove those tools.',
      };
    },
  ),
];
