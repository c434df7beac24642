import { fileName } from '../../../../core/paths.ts';
import { type AgentRule, defineRule, STYLE } from '../../rule.ts';
import { memory } from '../../samples.ts';
import { joinPath } from '../../tree.ts';

export const agentsFileUnread = defineRule<AgentRule>({
  id: 'claudemd/agents-file-unread',
  ...STYLE,
  summary: '`CLAUDE.md` never mentions the `AGENTS.md` beside it',
  explanation: 'Claude Code reads `AGENTS.md` only through an import or a symlink, so the two can drift apart.',
  samples: {
    failing: [{ head: { ...memory('Be brief.'), 'AGENTS.md': 'Run the tests.\n' }, file: 'CLAUDE.md', line: 1 }],
    passing: [{ head: { ...memory('@AGENTS.md'), 'AGENTS.md': 'Run the tests.\n' } }],
  },
  async find({ file: { path, text, home }, project: { tree, snapshot } }) {
    const sibling = joinPath(home, 'AGENTS.md');
    if (fileName(path) !== 'CLAUDE.md' || text.includes('AGENTS.md') || !tree.hasFile(sibling)) return [];
    const other = await snapshot.text(sibling);
    if (!other || other === text || other.includes('CLAUDE.md')) return [];
    const description = 'Claude Code does not read the `AGENTS.md` beside this file, and the two differ.';
    return [{ line: 1, identity: path, description, suggestion: 'Import it with `@AGENTS.md`.' }];
  },
});
