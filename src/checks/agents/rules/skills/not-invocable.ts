import { type AgentRule, defineRule, ERROR, flagOf } from '../../rule.ts';
import { skill } from '../../samples.ts';
import { isManual } from '../../skill.ts';

export const notInvocable = defineRule<AgentRule>({
  id: 'skills/not-invocable',
  ...ERROR,
  summary: 'Nobody can invoke a skill',
  explanation: '`disable-model-invocation: true` shuts out the model, and `user-invocable: false` the user.',
  samples: {
    failing: [{ head: skill({ 'disable-model-invocation': 'true', 'user-invocable': 'false' }), line: 5 }],
    passing: [{ head: skill({ 'user-invocable': 'false' }) }],
  },
  *find({ file }) {
    if (!isManual(file) || flagOf(file.fields['user-invocable']) !== false) return;
    yield {
      ...file.fieldRange('user-invocable'),
      identity: file.path,
      description: 'Neither the model nor the user may invoke this skill, so it never runs.',
      suggestion: 'Remove `disable-model-invocation` or `user-invocable`.',
    };
  },
});
