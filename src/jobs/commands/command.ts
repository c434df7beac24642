import type { StoredCommand } from '../../adapters/db/commands.ts';
import type { Db } from '../../adapters/db/database.ts';
import type { Subject } from '../../adapters/db/subject.ts';
import type { RepositoryContext } from '../context.ts';
import type { PullContext } from '../pull-request/context.ts';

export type IssueContext = RepositoryContext & { subject: Subject; pull?: undefined };
export type CommandContext = PullContext | IssueContext;

/** A command as it was given. `args` is what follows the words that name it. */
export type Invocation = StoredCommand;

export interface Outcome {
  /** Markdown, with all outside text escaped. With no reply, the comment gets a reaction. */
  reply?: string;
  /** What it decided, for `isOvertaken`. It is set even if things already stood as the command wants. */
  topic?: string;
  /** Runs in the transaction that marks the command as applied, and so exactly once. */
  effect?(tx: Db): Promise<void>;
}

/** For a command that comes late, as after a failure, and would undo a newer one. */
export const OVERTAKEN: Outcome = {
  reply: 'This command was not carried out, because a later one has taken its place.',
};

interface Definition {
  /** Such as `review dismiss`. */
  words: string;
  /** Its arguments, for the help. */
  usage?: string;
  summary: string;
  /** `author` is the pull request's author, or anyone with write access. */
  who: 'anyone' | 'author' | 'write';
  /** It runs outside the queue of its pull request or issue, so it must change neither. */
  isSlow?: boolean;
}

/** `run` can be repeated after a crash. Whatever must not be goes into the outcome's `effect`. */
export type Command =
  | (Definition & { on: 'pull-request'; run(context: PullContext, invocation: Invocation): Promise<Outcome> })
  | (Definition & { on: 'issue' | 'both'; run(context: CommandContext, invocation: Invocation): Promise<Outcome> });
