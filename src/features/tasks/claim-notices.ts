// The comments that are posted on an issue about its claim.
import { plural } from '../../core/words.ts';
import { code } from '../../render/escape.ts';

/** These notices are the only texts that mention somebody on purpose. */
function mention(login: string): string {
  return /^[\w-]+$/.test(login) ? `@${login}` : code(login);
}

export function claimedNotice(login: string, isAssigned: boolean): string {
  const dropped = ' GitHub did not accept them as an assignee, but the claim stands.';
  return `${mention(login)} has claimed this issue.${isAssigned ? '' : dropped}`;
}

export function releasedNotice(login: string, by: string = login): string {
  const what =
    by === login ? `${code(login)} released this issue` : `${code(by)} released the claim of ${mention(login)}`;
  return `${what}. It is free to take.`;
}

export function reminderNotice(login: string, idleDays: number, graceDays: number): string {
  return (
    `${mention(login)}, are you still working on this? There has been no sign of it for ${plural(idleDays, 'day')}. ` +
    `Comment here or link a pull request to keep the claim, or it will be released in ${plural(graceDays, 'day')}.`
  );
}

export function lapsedNotice(login: string): string {
  return `The claim of ${mention(login)} was idle, and is released. Anyone can take this issue with \`/claim\`.`;
}
