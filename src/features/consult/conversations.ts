import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import { writePrivateFile } from '../../core/atomic-write.ts';
import { EFFORTS, TOOL_NAMES, type ToolName } from '../../core/config/consult.ts';
import { dataDir } from '../../core/data-dir.ts';
import { digest } from '../../core/hash.ts';
import { parseJson } from '../../core/json.ts';

const conversationSchema = z.object({
  version: z.literal(1),
  tool: z.enum(TOOL_NAMES),
  model: z.string(),
  effort: z.enum(EFFORTS),
  sessionId: z.string(),
  /** Tools that were asked side by side share it. */
  askedAt: z.number(),
});
export type Conversation = z.infer<typeof conversationSchema>;

/** Conversations are kept outside the project, so that a commit cannot plant one. */
function pathOf(root: string, tool: ToolName): string {
  return join(dataDir(), 'conversations', digest([root]), `${tool}.json`);
}

/** A project's last conversation with each tool, the latest first. One that cannot be read is left out. */
export async function readConversations(root: string): Promise<Conversation[]> {
  const texts = await Promise.all(TOOL_NAMES.map((tool) => readFile(pathOf(root, tool), 'utf8').catch(() => '')));
  return texts.flatMap((text) => parseJson(text, conversationSchema) ?? []).sort((a, b) => b.askedAt - a.askedAt);
}

export async function saveConversation(root: string, conversation: Omit<Conversation, 'version'>): Promise<void> {
  await writePrivateFile(pathOf(root, conversation.tool), JSON.stringify({ version: 1, ...conversation }));
}
