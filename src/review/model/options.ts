import type { PastCommit } from '../../adapters/git/history.ts';
import type { Model } from '../../adapters/models/model.ts';
import type { Diagnostic } from '../../core/finding.ts';
import type { ModelMemory } from './memory.ts';
import type { PromptContext } from './prompt-context.ts';

/** Keeps finished replies, so that a retried job does not pay for them again. */
export interface ReplyStore {
  get<Reply>(key: string): Promise<{ reply: Reply; tokens: number } | undefined>;
  set(key: string, entry: { reply: unknown; tokens: number }): Promise<void>;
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
  /** The fingerprints of this pull request's dismissed findings. */
  dismissed?: ReadonlySet<string>;
}

/** Tells which diagnostics will not be open in the report, because they are dismissed, suppressed or switched off. */
export type FindClosed = (diagnostics: readonly Diagnostic[]) => Promise<ReadonlySet<Diagnostic>>;
