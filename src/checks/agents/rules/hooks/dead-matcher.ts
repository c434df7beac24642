import { misspellingOf, quote, textOf } from '../../data.ts';
import { mappings } from '../../hooks.ts';
import { EVENTS_WITHOUT_MATCHER, MATCHER_VALUES, RETIRED_TOOLS, TOOL_EVENTS, TOOLS } from '../../names.ts';
import { ADVICE, type AgentRule, type DiagnosticInit, defineRule, didYouMean, ERROR, WARNING } from '../../rule.ts';
import { hook, settings } from '../../samples.ts';

function checkRegex(matcher: string, event: string): DiagnosticInit<unknown> | undefined {
  if (TOOL_EVENTS.includes(event) && /^[A-Z]\w+\([^|]*[ :*.][^|]*\)$|^tool(?:_name)? ==[^|]*$/.test(matcher)) {
    return {
      description: `A matcher sees only the tool's name, so ${quote(matcher)} does not filter as it seems to.`,
      suggestion: "Match the tool, and put the permission rule in the handler's `if`.",
      severity: 'medium',
    };
  }
  try {
    // The pattern is untrusted, so it is compiled but never run.
    new RegExp(matcher);
    return undefined;
  } catch {
    return {
      description: `${quote(matcher)} is not a valid regular expression, so it matches nothing.`,
      suggestion: 'Mend it. "Anything" is `.*`, not `*`.',
    };
  }
}

function checkName(name: string, event: string): DiagnosticInit<unknown> | undefined {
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
  *find({ hooks: { groups, locate } }) {
    for (const entry of mappings(groups)) {
      const matcher = textOf(entry.value.matcher);
      if (!matcher || matcher === '*' || EVENTS_WITHOUT_MATCHER.includes(entry.event)) continue;
      const isList = /^[\w ,|-]+$/.test(matcher);
      const names = matcher.split(/[|,]/).flatMap((name) => name.trim() || []);
      const results = isList ? names.map((name) => checkName(name, entry.event)) : [checkRegex(matcher, entry.event)];
      const found = results.find(Boolean);
      // One list often holds the tool names of several clients, so an unknown name beside a valid one is only advice.
      const isHarmless = results.includes(undefined) && found?.severity && !found.suggestion.startsWith('Did you');
      if (found) yield { ...locate(entry, 'matcher'), ...found, ...(isHarmless ? ADVICE : {}) };
    }
  },
});
