import { sameDirectives } from '../../cross-file.ts';
import { type AgentRule, defineRule, HINT, LIKELY, quote } from '../../rule.ts';
import { ALWAYS_TEST, agent, memory } from '../../samples.ts';

export const contradictoryRules = defineRule<AgentRule>({
  id: 'cross-file/contradictory-rules',
  ...LIKELY,
  summary: 'One file says "always", and another "never"',
  explanation:
    'The rest of the two sentences is the same. Between two agents, which may differ on purpose, it is advice.',
  samples: {
    failing: [{ head: { ...memory(ALWAYS_TEST), ...agent({}, ALWAYS_TEST.replace('Always', 'Never')) }, line: 5 }],
    passing: [{ head: { ...memory(ALWAYS_TEST), ...agent({}, 'Never skip the tests before a commit.') } }],
  },
  input: 'project',
  spansFiles: true,
  *find({ files }) {
    for (const directives of sameDirectives(files)) {
      const [ban, demand] = [directives.find(({ isBan }) => isBan), directives.find(({ isBan }) => !isBan)];
      if (!ban || !demand) continue;
      const isShared = [ban, demand].some(({ file }) => file.kind === 'memory') && ban.file !== demand.file;
      yield {
        file: ban.file.path,
        line: ban.line,
        ...(isShared ? {} : HINT),
        identity: ban.action,
        description: `This forbids ${quote(ban.action)}, which ${quote(`${demand.file.path}:${demand.line}`)} demands.`,
        suggestion: 'Keep one, or say when each holds.',
      };
    }
  },
});
