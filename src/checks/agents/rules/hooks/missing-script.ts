import { rootOf } from '../../discover.ts';
import { scriptsOf } from '../../hooks.ts';
import { type AgentRule, defineRule, ERROR, quote, WARNING } from '../../rule.ts';
import { projectHook } from '../../samples.ts';
import { joinPath, parentOf, resolvePath } from '../../tree.ts';

export const missingScript = defineRule<AgentRule>({
  id: 'hooks/missing-script',
  ...ERROR,
  summary: 'A hook runs a script that does not exist',
  explanation:
    'Follows `CLAUDE_PLUGIN_ROOT`, `CLAUDE_PROJECT_DIR` and relative paths. A script that git ignores, or that the command tests for, is left alone.',
  samples: {
    failing: [
      { head: projectHook('sh "$CLAUDE_PROJECT_DIR/.claude/lint.sh"'), file: '.claude/settings.json', line: 8 },
    ],
    passing: [{ head: projectHook('sh "$CLAUDE_PROJECT_DIR/.claude/check.sh"') }],
  },
  input: 'claude-hooks',
  *find({ hooks, project }) {
    for (const { entry, path, isRelative, isGuarded } of scriptsOf(hooks)) {
      if (isGuarded || !project.isMissing(path) || (isRelative && hooks.file.scope !== 'project')) continue;
      const otherCase = project.tree.inOtherCase(path);
      // A relative path in a skill's hook may start from the skill's folder.
      if (isRelative && hooks.file.format === 'markdown' && project.tree.endingWith(path).length > 0) continue;
      // Outside a plugin the root is a guess, and a skill that is installed alone uses its own folder as the root.
      const fromSkill = resolvePath(parentOf(hooks.file.path), path.slice(joinPath(rootOf(hooks.file), '').length));
      if (hooks.file.scope === 'loose' && project.tree.hasFile(fromSkill ?? '')) continue;
      yield {
        ...hooks.locate(entry, 'command'),
        ...(otherCase || /(?:^|\/)(?:dist|build|node_modules|\.?venv)\//.test(path) ? WARNING : {}),
        description: `${quote(path)} does not exist, so the hook fails each time it runs.`,
        suggestion: otherCase ? `Did you mean ${quote(otherCase)}?` : 'Add the script, or mend the path.',
      };
    }
  },
});
