import { quote, quoteAll, textOf } from '../data.ts';
import { type MarkdownFile, placeOfField } from '../file.ts';
import { ADVICE, ERROR, type FileRule, markdownRule, TASTE, WARNING } from '../rule.ts';
import { agent, manifest } from '../samples.ts';
import { inside, parentOf } from '../tree.ts';
import { isBlank, misplacedFrontmatter } from './skills/identity.ts';

/** A plugin's agent loads under its file name, whatever it lacks. A project's is skipped. */
const isSkippedWithout = ({ client, scope }: MarkdownFile): boolean => client === 'claude' && scope === 'project';

const IGNORED_IN_PLUGINS = ['hooks', 'mcpServers', 'permissionMode'];
const inPlugin = (fields: Record<string, string>) => ({
  ...manifest(),
  'agents/editor.md': Object.values(agent(fields)).join(''),
});

export const agentRules: FileRule[] = [
  markdownRule(
    ['agent'],
    {
      id: 'agent/missing-frontmatter',
      ...ERROR,
      summary: 'An agent has no frontmatter',
      explanation:
        "A project's agent is skipped, and a plugin's has no description to be chosen by. A page in a subfolder may be reference material, and is LOW.",
      failing: { '.claude/agents/editor.md': 'You are an editor.\n' },
      passing: { ...agent(), '.claude/agents/README.md': '# Agents\n' },
    },
    function* (file) {
      if (file.frontmatter || file.client === 'other' || file.client === 'portable') return;
      const misplaced = misplacedFrontmatter(file);
      const isMaterial =
        !misplaced &&
        (parentOf(file.path) !== inside(file.home, 'agents') || /\/(?:_[^/]*|[A-Z_-]+\.md)$/.test(file.path));
      yield {
        line: 1,
        ...(isMaterial ? TASTE : isSkippedWithout(file) ? ERROR : WARNING),
        identity: file.path,
        description: `${misplaced ? `The frontmatter on line ${misplaced} does not open the file` : 'There is no frontmatter'}, so the agent ${isSkippedWithout(file) ? 'is never loaded' : 'has no description to be chosen by'}.`,
        suggestion: 'Start the file with `---`, a `name`, a `description` and `---`.',
      };
    },
  ),

  markdownRule(
    ['agent'],
    {
      id: 'agent/missing-name',
      ...ERROR,
      summary: 'A Claude Code agent has no name',
      explanation: "A project's agent is skipped. A plugin's takes its file name, so there it is advice.",
      failing: agent({ name: undefined }),
      passing: { '.github/agents/editor.agent.md': '---\ndescription: Edits.\n---\n' },
    },
    function* (file) {
      if (file.client !== 'claude' || !isBlank(file, 'name')) return;
      yield {
        line: 1,
        ...(isSkippedWithout(file) ? ERROR : ADVICE),
        identity: file.path,
        description: `The agent has no \`name\`, so ${isSkippedWithout(file) ? 'it is never loaded' : 'it loads only as part of a plugin, under its file name'}.`,
        suggestion: 'Add a `name` in lower case with hyphens.',
      };
    },
  ),

  markdownRule(
    ['agent'],
    {
      id: 'agent/invalid-name',
      ...WARNING,
      summary: "A Claude Code agent's name has the wrong form",
      explanation:
        'A colon or a leading hyphen stops it loading. Capitals and spaces are advice, and are normal for Copilot.',
      failing: agent({ name: 'news:editor' }),
      passing: agent(),
    },
    function* (file) {
      const name = textOf(file.fields.name);
      if (file.client !== 'claude' || !name || /^[a-z\d][a-z\d-]*$/.test(name)) return;
      const isRefused = /:|^-/.test(name);
      yield {
        ...placeOfField(file, 'name'),
        ...(isRefused ? WARNING : ADVICE),
        description: `The name ${quote(name)} ${isRefused ? 'holds a colon or starts with a hyphen, which Claude Code refuses' : 'is not in the documented form'}.`,
        suggestion: 'Use lower-case letters and hyphens.',
      };
    },
  ),

  markdownRule(
    ['agent'],
    {
      id: 'agent/missing-description',
      ...ERROR,
      summary: 'An agent has no description',
      explanation: 'Both Claude Code and Copilot require one. It is a warning where some clients still load the agent.',
      failing: agent({ description: undefined }),
      passing: agent(),
    },
    function* (file) {
      if (!isBlank(file, 'description') || (file.client !== 'claude' && file.client !== 'copilot')) return;
      yield {
        line: placeOfField(file, 'description').line,
        ...(isSkippedWithout(file) ? ERROR : WARNING),
        identity: file.path,
        description: `The agent lacks the required \`description\`, so ${isSkippedWithout(file) ? 'it is never loaded' : 'it is skipped or never chosen'}.`,
        suggestion: 'Say what it does, and when to hand work to it.',
      };
    },
  ),

  markdownRule(
    ['agent'],
    {
      id: 'agent/ignored-in-plugin',
      ...WARNING,
      summary: "A plugin's agent sets a field that plugins may not",
      explanation: 'Claude Code ignores `hooks`, `mcpServers` and `permissionMode` there.',
      failing: inPlugin({ permissionMode: 'plan' }),
      passing: agent({ permissionMode: 'plan' }),
    },
    function* (file) {
      const ignored = IGNORED_IN_PLUGINS.filter((key) => file.fields[key] && file.fields[key] !== 'default');
      if (file.client !== 'claude' || file.scope !== 'plugin' || !ignored[0]) return;
      yield {
        line: placeOfField(file, ignored[0]).line,
        identity: ignored.join(),
        description: `Claude Code ignores ${quoteAll(ignored)} in a plugin's agent.`,
        suggestion: 'Remove it, or ship the agent for `.claude/agents/`.',
      };
    },
  ),

  markdownRule(
    ['agent'],
    {
      id: 'agent/no-instructions',
      ...ADVICE,
      summary: 'An agent has no prompt',
      explanation: "The body is the agent's role and its limits. Any wording will do.",
      failing: agent({}, ''),
      passing: agent(),
    },
    function* ({ body, bodyOffset, frontmatter, path }) {
      if (!frontmatter?.value || body.trim()) return;
      yield {
        line: bodyOffset,
        identity: path,
        description: 'The body is empty, so the agent runs with no prompt of its own.',
        suggestion: 'State its role, its limits and what it hands back.',
      };
    },
  ),
];
