import type { Check } from '../../core/check.ts';
import { type LintConfig, lintSchema } from './config.ts';
import { affectsOthers, mayBeAgentFile, mayBeDeclared } from './discover.ts';
import type { LintRequest } from './linters.ts';
import { RULES_BY_LINTER } from './rules/index.ts';

export const agentsCheck: Check<LintConfig, LintRequest> = {
  id: 'agents',
  summary: 'Skills, agents, hooks, plugins, memory files, docs and prompts. See [lint.md](lint.md)',
  rules: RULES_BY_LINTER,
  configKeys: { lint: lintSchema },

  skipReason: ({ files }) =>
    files.some(
      (file) =>
        mayBeAgentFile(file.path) || mayBeDeclared(file.path) || affectsOthers(file) || file.exclusion === 'symlink',
    )
      ? undefined
      : 'no agent file changed',

  async run(change, context) {
    const { lintChange } = await import('./lint-change.ts');
    return lintChange(change, context);
  },
};
