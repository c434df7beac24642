import { namesOf, quote, toolName } from '../../data.ts';
import { deniedField, grantedTools, toolsField } from '../../fields.ts';
import { DELEGATING_TOOLS, TOOLS } from '../../names.ts';
import { phrasesIn } from '../../phrases.ts';
import { type AgentRule, defineRule, HINT, LIKELY } from '../../rule.ts';
import { agent } from '../../samples.ts';

const NAME = `(?:${TOOLS.join('|')})`;
const USE = new RegExp(
  String.raw`\b(?:[Uu]se|[Uu]sing|[Cc]all|[Ii]nvoke|with|via) (?:the )?[*\x60]{0,2}${NAME}[*\x60]{0,2}(?= tool\b| to )`,
  'g',
);
const DENIAL =
  /\b(?:not|never|don't|cannot|can't|no|avoid|without|instead|if|e\.g|example|user|assistant|claude|parent|caller|orchestrator)\b/i;

export const toolNotGranted = defineRule<AgentRule>({
  id: 'cross-file/tool-not-granted',
  ...LIKELY,
  summary: 'The text calls for a tool that the frontmatter leaves out',
  explanation:
    "An agent cannot use it at all. A skill's or command's list only approves in advance, so there it is advice.",
  samples: {
    failing: [{ head: agent({ tools: 'Read' }, 'Use the Edit tool to mend each typo.'), line: 6 }],
    passing: [{ head: agent({ tools: 'Read' }, 'Never use the Edit tool.') }],
  },
  kinds: ['agent', 'skill', 'command'],
  *find({ file }) {
    const granted = grantedTools(file).map(toolName);
    const denied = namesOf(file.fields[deniedField(file)]);
    if (file.client !== 'claude' || granted.length + denied.length === 0) return;
    if (granted.some((name) => DELEGATING_TOOLS.includes(name))) granted.push(...DELEGATING_TOOLS);
    const isGranted = (tool: string): boolean =>
      granted.length === 0 || granted.includes('*') || granted.includes(tool);
    const reported = new Set<string>();
    for (const { line, text, isQuoted } of phrasesIn(file, USE)) {
      const tool = /(\w+)\W*$/.exec(text)?.[1] ?? '';
      if (isGranted(tool) && !denied.includes(tool)) continue;
      if (isQuoted || reported.has(tool) || DENIAL.test(file.lines[line - 1] ?? '')) continue;
      reported.add(tool);
      const isBlocked = file.kind === 'agent' || denied.includes(tool);
      yield {
        line,
        ...(isBlocked ? {} : HINT),
        identity: tool,
        description: `The text calls for ${quote(tool)}, which the frontmatter does not grant, so ${isBlocked ? 'it cannot be used' : 'it may need approval each time'}.`,
        suggestion: `Grant it in \`${toolsField(file)}\`, or change the instruction.`,
      };
    }
  },
});
