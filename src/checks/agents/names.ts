import type { FileInfo } from './discover.ts';

/** The names that the clients know. Clients keep adding names, so one that is missing here is never an error. */

export const words = (list: string): string[] => list.trim().split(/\s+/);

/** A list of words means that the value must be one of them. */
export type FieldType = 'text' | 'flag' | 'number' | 'names' | 'mapping' | 'any' | readonly string[];
type Fields = Readonly<Record<string, FieldType>>;

const EFFORTS = words('low medium high xhigh max');

/** The portable specification's six fields, and those that Claude Code adds. Commands take the same. */
const SKILL_FIELDS: Fields = {
  name: 'text',
  description: 'text',
  license: 'any',
  compatibility: 'any',
  metadata: 'mapping',
  'allowed-tools': 'names',
  when_to_use: 'text',
  'argument-hint': 'any',
  arguments: 'any',
  'disable-model-invocation': 'flag',
  'user-invocable': 'flag',
  'disallowed-tools': 'names',
  model: 'text',
  effort: EFFORTS,
  context: ['fork', 'inline'],
  agent: 'text',
  background: 'flag',
  hooks: 'any',
  paths: 'names',
  shell: ['bash', 'powershell'],
};

const CLAUDE_AGENT_FIELDS: Fields = {
  name: 'text',
  description: 'text',
  tools: 'names',
  disallowedTools: 'names',
  model: 'text',
  permissionMode: words('default manual acceptEdits auto dontAsk bypassPermissions plan'),
  maxTurns: 'number',
  skills: 'names',
  mcpServers: 'any',
  hooks: 'any',
  memory: words('user project local'),
  background: 'flag',
  effort: EFFORTS,
  isolation: ['worktree'],
  color: words('red blue green yellow purple orange pink cyan'),
  initialPrompt: 'text',
};

const COPILOT_FIELDS: Fields = {
  name: 'text',
  description: 'text',
  target: ['vscode', 'github-copilot'],
  tools: 'names',
  model: 'names',
  'argument-hint': 'any',
  agent: 'text',
  agents: 'any',
  mode: 'any',
  handoffs: 'any',
  hooks: 'any',
  infer: 'flag',
  'disable-model-invocation': 'flag',
  'user-invocable': 'flag',
  'mcp-servers': 'any',
  metadata: 'mapping',
};

/** The frontmatter fields that a file's client reads, or undefined if they are not known. */
export function knownFields({ kind, client }: FileInfo): Fields | undefined {
  if (kind === 'skill') return SKILL_FIELDS;
  if (client === 'copilot') return COPILOT_FIELDS;
  if (client !== 'claude') return undefined;
  return kind === 'agent' ? CLAUDE_AGENT_FIELDS : SKILL_FIELDS;
}

/** Maps a field of another kind of file to the field that was probably meant. */
export const BORROWED_FIELDS = new Map([
  ['tools', 'allowed-tools'],
  ['allowed-tools', 'tools'],
  ['allowedTools', 'tools'],
]);

/** Fields that only describe a file, so that nothing is lost where a client ignores them. */
export const DESCRIPTIVE_FIELDS = new Set(
  words(
    'version author authors tags keywords category categories license homepage repository source title created updated date',
  ),
);

export const TOOLS = words(`
  Agent Artifact AskUserQuestion Bash CronCreate CronDelete CronList Edit EndConversation EnterPlanMode EnterWorktree
  ExitPlanMode ExitWorktree Glob Grep ListAgents ListMcpResourcesTool LSP Monitor NotebookEdit PowerShell
  PushNotification Read ReadMcpResourceTool RemoteTrigger ReportFindings ScheduleWakeup SendMessage SendUserFile
  ShareOnboardingGuide Skill Task TaskCreate TaskGet TaskList TaskOutput TaskStop TaskUpdate TodoWrite ToolSearch
  WaitForMcpServers WebFetch WebSearch Workflow Write`);

export const RETIRED_TOOLS = words(
  'MultiEdit LS NotebookRead KillShell KillBash BashOutput TodoRead SlashCommand TeamCreate TeamDelete',
);
export const WRITING_TOOLS = words('Write Edit MultiEdit NotebookEdit');
export const DELEGATING_TOOLS = words('Task Agent');

export const MODELS = words('sonnet opus haiku fable best opusplan default inherit');

export const READ_ONLY_AGENTS = words('Explore Plan');
export const BUILT_IN_AGENTS = [
  ...READ_ONLY_AGENTS,
  ...words('general-purpose claude fork Bash statusline-setup claude-code-guide'),
];

export const TOOL_EVENTS = words('PreToolUse PostToolUse PostToolUseFailure PermissionRequest PermissionDenied');

const eventsWith = (types: string, events: string): [string, string[]][] =>
  words(events).map((event) => [event, words(types)]);

/** The handler types that each event accepts. */
export const HOOK_EVENTS = new Map([
  ...eventsWith(
    'command http mcp_tool prompt agent',
    `${TOOL_EVENTS.join(' ')} PostToolBatch UserPromptSubmit UserPromptExpansion Stop SubagentStop TaskCreated
    TaskCompleted TeammateIdle`,
  ),
  ...eventsWith(
    'command http mcp_tool',
    `ConfigChange CwdChanged DirectoryAdded Elicitation ElicitationResult FileChanged InstructionsLoaded MessageDisplay
    Notification PreCompact PostCompact SessionEnd StopFailure SubagentStart WorktreeCreate WorktreeRemove`,
  ),
  ...eventsWith('command mcp_tool', 'SessionStart Setup'),
]);

export const EVENTS_WITHOUT_MATCHER = words(`UserPromptSubmit PostToolBatch Stop TeammateIdle TaskCreated TaskCompleted
  WorktreeCreate WorktreeRemove MessageDisplay CwdChanged`);

export const MATCHER_VALUES = new Map([
  ['SessionStart', words('startup resume clear compact fork')],
  ['PreCompact', words('manual auto')],
  ['PostCompact', words('manual auto')],
]);

/** The fields that each type of handler requires. */
export const HANDLER_TYPES = new Map([
  ['command', ['command']],
  ['http', ['url']],
  ['mcp_tool', ['server', 'tool']],
  ['prompt', ['prompt']],
  ['agent', ['prompt']],
]);

export const HANDLER_FIELDS = words(
  'type if timeout statusMessage once command args async asyncRewake shell url headers allowedEnvVars server tool input prompt model',
);

export const COMPONENT_FIELDS = words('skills commands agents workflows hooks mcpServers outputStyles lspServers');

export const MANIFEST_FIELDS = [
  ...COMPONENT_FIELDS,
  ...words(`$schema name displayName version description author homepage repository license keywords metadata
    defaultEnabled experimental userConfig channels dependencies`),
];

/** The fields that each kind of marketplace source requires. */
export const SOURCE_TYPES = new Map([
  ['github', ['repo']],
  ['url', ['url']],
  ['git-subdir', ['url', 'path']],
  ['npm', ['package']],
  ['archive', ['url']],
  ['command', ['command']],
]);

export const RESERVED_MARKETPLACES = words(`claude-code-marketplace claude-code-plugins claude-plugins-official
  claude-plugins-community claude-community anthropic-marketplace anthropic-plugins agent-skills anthropic-agent-skills
  knowledge-work-plugins life-sciences claude-for-legal claude-for-financial-services financial-services-plugins
  first-party-plugins healthcare`);
