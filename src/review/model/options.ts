import type { PastCommit } from '../../adapters/git/history.ts';
import type { Model } from '../../adapters/models/model.ts';
import type { ModelMemory } from './memory.ts';
import type { PromptContext } from './prompt-context.ts';
import type { PassReply } from './reply.ts';

/** Keeps finished replies, so that a retried job does not pay for them again. */
export interface ReplyStore {
  get(key: string): Promise<{ reply: PassReply; tokens: number } | undefined>;
  set(key: string, entry: { reply: PassReply; tokens: number }): Promise<void>;
}

export interface ModelOptions extends PromptContext {
  /** With none, no pass runs, and what is in `memory` still carries over. */
  model?: Model;
  /** The most tokens that this review may use. */
  tokenLimit: number;
  history(): Promise<PastCommit[]>;
  /** From the last review of the same pull request or branch. */
  memory?: ModelMemory;
  replies?: ReplyStore;
}
