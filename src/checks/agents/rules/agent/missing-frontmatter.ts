import { isProjectAgent, misplacedFrontmatter } from '../../fields.ts';
import { type AgentRule, defineRule, ERROR, STYLE, WARNING } from '../../rule.ts';
import { agent } from '../../samples.ts';
import { joinPath, parentOf } from '../../tree.ts';

export const agentMissingFrontmatter = defineRule<AgentRule>({
  id: 'agent/missing-frontmatter',
  ...ERROR,
  summary: 'An agent has no frontmatter',
  explanation:
    "A project's agent is skipped, and a plugin's has no description to be chosen by. A page in a subfolder may be reference material, and is LOW.",
  samples: {
    failing: [{ head: { '.claude/agents/editor.md': 'You are an editor.\n' }, line: 1 }],
    passing: [{ head: { ...agent(), '.claude/agents/README.md': '# Agents\n' } }],
  },
  *find({ file }) {
    if (file.frontmatter || file.client === 'other' || file.client === 'portable') return;
    const misplaced = misplacedFrontmatter(file);
    const isReference =
      !misplaced &&
      (parentOf(file.path) !== joinPath(file.home, 'agents') || /\/(?:_[^/]*|[A-Z_-]+\.md)$/.test(file.path));
    yield {
      line: 1,
      ...(isReference ? STYLE : isProjectAgent(file) ? ERROR : WARNING),
      identity: file.path,
      description: `${misplaced ? `The frontmatter on line ${misplaced} does not open the file` : 'There is no frontmatter'}, so the agent ${isProjectAgent(file) ? 'is never loaded' : 'has no description to be chosen by'}.`,
      suggestion: 'Start the file with `---`, a `name`, a `description` and `---`.',
    };
  },
});
