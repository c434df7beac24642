import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import { writePrivateFile } from '../../core/atomic-write.ts';
import { EFFORTS, TOOL_NAMES, type ToolName } from '../../core/config/consult.ts';
import { dataDir } from '../../core/data-dir.ts';
import { digest } from '../../core/hash.ts';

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

/** A project's last conversation with each tool. It is kept outside the project, where no commit can plant one. */
export class Conversations {
  readonly #dir: string;

  constructor(project: string, env: NodeJS.ProcessEnv) {
    this.#dir = join(dataDir(env), 'conversations', digest([project]));
  }

  /** The latest first. One that cannot be read counts as none. */
  async all(): Promise<Conversation[]> {
    const read = (tool: ToolName): Promise<Conversation[]> =>
      readFile(this.#path(tool), 'utf8')
        .then((text) => [conversationSchema.parse(JSON.parse(text))])
        .catch(() => []);
    return (await Promise.all(TOOL_NAMES.map(read))).flat().sort((a, b) => b.askedAt - a.askedAt);
  }

  async save(conversation: Omit<Conversation, 'version'>): Promise<void> {
    const path = this.#path(conversation.tool);
    await writePrivateFile(path, JSON.stringify({ version: 1, ...conversation }));
  }

  #path(tool: ToolName): string {
    return join(this.#dir, `${tool}.json`);
  }
}
