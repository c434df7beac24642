import { namesOf, toolName } from './data.ts';
import type { MarkdownFile } from './file.ts';

export const grantedOf = (file: MarkdownFile, tools: readonly string[]): string[] =>
  grantedTools(file)
    .map(toolName)
    .filter((name) => tools.includes(name));

/** An agent's list limits what it has. A skill's or command's only approves tools in advance. */
export const toolsField = ({ kind }: MarkdownFile): string => (kind === 'agent' ? 'tools' : 'allowed-tools');
export const grantedTools = (file: MarkdownFile): string[] => namesOf(file.fields[toolsField(file)]);
