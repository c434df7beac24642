import { argumentsOf, scriptsOf } from '../../hooks.ts';
import { type AgentRule, defineRule, HINT, quote } from '../../rule.ts';
import { projectHook } from '../../samples.ts';

export const unquotedPath = defineRule<AgentRule>({
  id: 'hooks/unquoted-path',
  ...HINT,
  summary: 'A path variable has no quotes',
  explanation: 'The hook fails for anyone whose path holds a space.',
  samples: {
    failing: [{ head: projectHook('sh $CLAUDE_PROJECT_DIR/.claude/check.sh'), file: '.claude/settings.json', line: 8 }],
    passing: [{ head: projectHook('sh "$CLAUDE_PROJECT_DIR"/.claude/check.sh') }],
  },
  input: 'claude-hooks',
  find: ({ hooks }) =>
    [...scriptsOf(hooks)]
      .filter(({ word, entry }) => word.startsWith('$') && !argumentsOf(entry))
      .map(({ entry, word }) => ({
        ...hooks.locate(entry, 'command'),
        description: `${quote(word)} falls apart if the folder's path holds a space.`,
        suggestion: 'Put it in double quotes.',
      })),
});
