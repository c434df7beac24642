import { type AgentRule, defineRule, ERROR } from '../../rule.ts';
import { hook, json, manifest } from '../../samples.ts';

export const missingWrapper = defineRule<AgentRule>({
  id: 'hooks/missing-wrapper',
  ...ERROR,
  summary: 'Events stand at the top of the file, with no `hooks` key',
  explanation: 'No hook runs, and in a plugin the other components can fail to load too.',
  samples: {
    failing: [{ head: { ...manifest(), ...json('hooks/hooks.json', hook()) }, line: 2 }],
    passing: [{ head: { ...manifest(), ...json('hooks/hooks.json', { hooks: hook() }) } }],
  },
  input: 'claude-hooks',
  *find({ hooks }) {
    if (!hooks.isUnwrapped) return;
    yield {
      line: hooks.rootLine(),
      identity: 'hooks',
      description: 'The top-level `hooks` key is missing, so none of these hooks is loaded.',
      suggestion: 'Wrap the events in `{ "hooks": { … } }`.',
    };
  },
});
