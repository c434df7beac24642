import { scriptsOf } from '../../hooks.ts';
import { type AgentRule, defineRule, ERROR, quote } from '../../rule.ts';
import { projectHook } from '../../samples.ts';

export const notExecutable = defineRule<AgentRule>({
  id: 'hooks/not-executable',
  ...ERROR,
  summary: "A hook's script is not executable",
  explanation: 'Applies where the script is run by itself, not through an interpreter.',
  samples: {
    failing: [{ head: projectHook('"$CLAUDE_PROJECT_DIR"/.claude/check.sh'), file: '.claude/settings.json', line: 8 }],
    passing: [{ head: projectHook('sh "$CLAUDE_PROJECT_DIR"/.claude/check.sh') }],
  },
  input: 'claude-hooks',
  async find({ hooks, project: { snapshot } }) {
    const scripts = [...scriptsOf(hooks)]
      .filter(({ isDirect, isGuarded }) => isDirect && !isGuarded)
      .filter(({ isRelative }) => !isRelative || hooks.file.scope === 'project')
      .filter(({ entry, path }) => entry.value.shell !== 'powershell' && !/\.(?:ps1|bat|cmd|exe)$/i.test(path));
    const files = await snapshot.files(scripts.map(({ path }) => path));
    return scripts
      .filter(({ path }) => files.get(path)?.executable === false)
      .map(({ entry, path }) => ({
        ...hooks.locate(entry, 'command'),
        description: `${quote(path)} is not executable, so the hook fails with "Permission denied".`,
        suggestion: 'Run `chmod +x` on it and commit the mode, or start it through its interpreter.',
      }));
  },
});
