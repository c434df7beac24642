import { didYouMean } from '../../../../core/words.ts';
import { quote, textOf } from '../../data.ts';
import { mappings } from '../../hooks.ts';
import {
  EVENTS_WITHOUT_MATCHER,
  MATCHER_VALUES,
  misspellingOf,
  RETIRED_TOOLS,
  TOOL_EVENTS,
  TOOLS,
} from '../../names.ts';
import { ADVICE, type AgentRule, type DiagnosticInit, defineRule, ERROR, WARNING } from '../../rule.ts';
import { hook, settings } from '../../samples.ts';

type Fault = Pick<DiagnosticInit, 'description' | 'suggestion' | 'severity'>;

function regexFault(matcher: string, event: string): Fault | undefined {
  if (TOOL_EVENTS.includes(event) && /^[A-Z]\w+\([^|]*[ :*.][^|]*\)$|^tool(?:_name)? ==[^|]*$/.test(matcher)) {
    return {
      description: `A matcher sees only the tool's name, so ${quote(matcher)} does not filter as it seems to.`,
      suggestion: "Match the tool, and put the permission rule in the handler's `if`.",
      severity: 'medium',
    };
  }
  try {
    // Only compiled: a pattern from a repository is never run.
    new RegExp(matcher);
    return undefined;
  } catch {
    return {
      description: `${quote(matcher)} is not a valid regular expression, so it matches nothing.`,
      suggestion: 'Mend it. "Anything" is `.*`, not `*`.',
    };
  }
}

function nameFault(name: string, event: string): Fault | undefined {
  const values = MATCHER_VALUES.get(event);
  if (values && !values.includes(name)) {
    return {
      ...WARNING,
      description: `\`${event}\` has no occasion called ${quote(name)}.`,
      suggestion: didYouMean(name, values).trim(),
    };
  }
  if (!TOOL_EVENTS.includes(event) || TOOLS.includes(name) || RETIRED_TOOLS.includes(name)) return undefined;
  if (name.startsWith('mcp__')) {
    if (/^mcp__.+__./.test(name)) return undefined;
    return {
      description: `${quote(name)} is compared as a whole name, so it matches no tool of that server.`,
      suggestion: `Write ${quote(`${name.replace(/_+$/, '')}__.*`)}.`,
    };
  }
  const meant = misspellingOf(name, TOOLS);
  return {
    ...WARNING,
    description: `No tool is called ${quote(name)}, so this never matches.`,
    suggestion: meant ? `Did you mean \`${meant}\`?` : 'Name a tool, such as `Bash` or `Edit`.',
  };
}

export const deadMatcher = defineRule<AgentRule>({
  id: 'hooks/dead-matcher',
  ...ERROR,
  summary: 'A matcher can never match',
  explanation:
    'An MCP server with no `__.*` and an invalid regular expression are errors. An unknown name is a warning, and advice where another name in the list does match.',
  samples: {
    failing: [{ head: settings(hook({}, { matcher: 'mcp__wiki' })), line: 5 }],
    passing: [{ head: settings(hook({}, { matcher: 'mcp__wiki__.*' })) }],
  },
  input: 'claude-hooks',
  *find({ hooks: { groups, at } }) {
    for (const entry of mappings(groups)) {
      const matcher = textOf(entry.value.matcher);
      if (!matcher || matcher === '*' || EVENTS_WITHOUT_MATCHER.includes(entry.event)) continue;
      const names = /^[\w ,|-]+$/.test(matcher)
        ? matcher
            .split(/[|,]/)
            .map((name) => name.trim())
            .filter(Boolean)
        : undefined;
      const faults = names?.map((name) => nameFault(name, entry.event)) ?? [regexFault(matcher, entry.event)];
      const fault = faults.find(Boolean);
      // One list often serves several clients, each with its own names.
      const isSpare = faults.includes(undefined) && fault?.severity && !fault.suggestion.startsWith('Did you');
      if (fault) yield { ...at(entry, 'matcher'), ...fault, ...(isSpare ? ADVICE : {}) };
    }
  },
});
