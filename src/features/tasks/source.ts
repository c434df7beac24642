import type { DecodedText } from '../../core/text.ts';
import type { Taken, Task } from './task.ts';

export interface Listing {
  tasks: Task[];
  notes: string[];
}

/** `lost` says why the task could not be taken. */
export type TakeResult = { lost: string } | { notes: string[] };

export interface TaskSource {
  /** Every open task. */
  list(): Promise<Listing>;
  /** One task, where that is cheaper than listing all. Undefined if it is not open. */
  find?(id: string): Promise<Task | undefined>;
  /** False too for a key that is not this source's. */
  isClosed?(key: string): Promise<boolean>;
  /** Shows a claim on the tracker. If it throws, the tracker is as it was. */
  take?(task: Task): Promise<TakeResult>;
  /** Undoes `take`. False if the task was not assigned to this user. `wasClaimed` is what the registry says. */
  release?(task: Pick<Task, 'id' | 'key'>, wasClaimed: boolean): Promise<boolean>;
}

/** Legacy code pages cannot be told apart, so the user is told which one was assumed. */
export function encodingNotes(what: string, { encoding }: DecodedText): string[] {
  return encoding === 'latin1' ? [`${what} is not UTF-8, and was read as Latin-1.`] : [];
}

export function assignedTo(names: readonly string[]): Taken | undefined {
  return names.length > 0 ? { kind: 'assigned', reason: `assigned to ${names.join(', ')}` } : undefined;
}
