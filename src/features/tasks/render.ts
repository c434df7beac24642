import { groupBy } from '../../core/collections.ts';
import { paragraphs, plural, shorten } from '../../core/words.ts';
import { oneLine, printable, prose, table } from '../../render/escape.ts';
import type { Filter, Ranking, ScoredTask, Taken, Task } from './task.ts';

export interface TaskList extends Ranking {
  filter: Filter;
  limit: number;
  notes: readonly string[];
}

/** The result of a claim or a release, as a JSON document and as text. */
export interface TaskOutput {
  ok: boolean;
  document: object;
  text: string;
}

const LABEL_LENGTH = 30;
const LISTED_LEFT_OUT = 10;

const TAKEN_WORDS: Record<Taken['kind'], string> = {
  claimed: 'claimed',
  assigned: 'assigned',
  'pull-request': 'with an open pull request',
};

export function taskName({ id }: Pick<Task, 'id'>): string {
  return /^\d+$/.test(id) ? `#${id}` : oneLine(id);
}

/** Short enough for a menu. A long id would leave no room for the title, so it is left off. */
export function shortLabel(task: Task): string {
  const name = taskName(task);
  return shorten(`${name.length <= 10 ? `${name}: ` : ''}${oneLine(task.title)}`, LABEL_LENGTH);
}

/** Scripts depend on this shape. */
export function publicTasks(list: TaskList): Record<string, unknown> {
  return {
    tasks: list.free.slice(0, list.limit).map((task) => {
      const { id, title, score, reasons, labels, source, url } = task;
      return { id, title, label: shortLabel(task), score, reasons, labels, source, url };
    }),
    leftOut: list.leftOut.map(({ id, title, taken }) => ({ id, title, ...taken })),
    notes: [...list.notes, ...(list.free.length === 0 ? [noTasksMessage(list, 'command-line')] : [])],
  };
}

export function tasksText(list: TaskList): string {
  const shown = list.free.slice(0, list.limit).map((task, index) => {
    const details = [`score ${task.score}: ${reasonsOf(task)}`, task.url].flatMap((line) =>
      line ? `   ${oneLine(line)}` : [],
    );
    return [`${index + 1}. ${taskName(task)}  ${shorten(oneLine(task.title), 200)}`, ...details].join('\n');
  });
  const leftOut = leftOutLines(list, oneLine);
  return `${paragraphs(
    shown.join('\n') || noTasksMessage(list, 'command-line'),
    list.free.length > shown.length && `Showing ${shown.length} of ${plural(list.free.length, 'free task')}.`,
    leftOut.length > 0 && [leftOutSummary(list), ...leftOut.map((line) => `  ${line}`)].join('\n'),
    ...list.notes.map(oneLine),
  )}\n`;
}

export function tasksMarkdown(list: TaskList): string {
  const rows = list.free
    .slice(0, list.limit)
    .map((task) => [taskName(task), prose(shorten(task.title, 200)), String(task.score), prose(reasonsOf(task))]);
  // These are not links, because each link would add a cross-reference to an issue that somebody is working on.
  const leftOut = leftOutLines(list, prose).map((line) => `- ${line}`);
  return paragraphs(
    rows.length > 0
      ? `${table(['Issue', 'Title', 'Score', 'Why'], rows)}\n\nTo take one, write \`/claim\` on it.`
      : noTasksMessage(list, 'comment'),
    leftOut.length > 0 && `<details><summary>${leftOutSummary(list)}</summary>\n\n${leftOut.join('\n')}\n\n</details>`,
    ...list.notes.map(prose),
  );
}

export function claimed(task: Task, savedTo: string, notes: readonly string[]): TaskOutput {
  const { id, title, body, source, url } = task;
  const head = [
    `Claimed ${taskName(task)}: ${oneLine(title)}`,
    `Source: ${source}`,
    url && `URL: ${oneLine(url)}`,
    `Saved to ${oneLine(savedTo)}`,
    ...notes.map(oneLine),
  ];
  const text = `${paragraphs(head.filter(Boolean).join('\n'), printable(body.replaceAll('\r\n', '\n')).trim())}\n`;
  return { ok: true, document: { claimed: true, task: { id, title, body, source, url }, savedTo, notes }, text };
}

export function refusal(fields: object, reason: string): TaskOutput {
  return { ok: false, document: { ...fields, reason }, text: `${oneLine(reason)}\n` };
}

export function noTasksMessage({ filter }: { filter: Filter }, shownIn: 'command-line' | 'comment'): string {
  const [all, discover] = shownIn === 'comment' ? ['/tasks all', '/discover'] : ['--filter all', 'proofmark discover'];
  const rest = `look for work with \`${discover}\`, or file an issue.`;
  return filter === 'all'
    ? `No task is free, even with the \`all\` filter. You could ${rest}`
    : `No free task matches the \`${filter}\` filter. Try \`${all}\`, ${rest}`;
}

function reasonsOf({ reasons }: ScoredTask): string {
  return reasons.join(', ') || 'no label that scores';
}

function leftOutSummary({ leftOut }: Ranking): string {
  const counts = [...groupBy(leftOut, ({ taken }) => taken.kind)].map(
    ([kind, { length }]) => `${length} ${TAKEN_WORDS[kind]}`,
  );
  return `Left out: ${counts.join(', ')}`;
}

function leftOutLines({ leftOut }: Ranking, escapeText: (text: string) => string): string[] {
  const lines = leftOut.slice(0, LISTED_LEFT_OUT).map((task) => escapeText(`${taskName(task)}: ${task.taken.reason}`));
  return leftOut.length > lines.length ? [...lines, `and ${leftOut.length - lines.length} more`] : lines;
}
