// What a check run says when its commit is the head of several pull requests. A merge group has no number.

const MAX_LISTED = 10;

function nameOf(number: number | null): string {
  return number === null ? 'the merge queue' : `#${number}`;
}

export function sharedHeadTitle(shown: number | null, headline: string): string {
  return `${headline}, in ${nameOf(shown)}`;
}

export function sharedHeadNotice(shown: number | null, all: readonly (number | null)[]): string {
  const others = all.filter((number) => number !== shown).sort((a, b) => (a ?? 0) - (b ?? 0));
  const lead = `This is the verdict of ${nameOf(shown)}, and the commands below belong there.`;
  if (others.length === 0) return lead;
  const rest = others.length > MAX_LISTED ? ` and ${others.length - MAX_LISTED} more` : '';
  const names = others.slice(0, MAX_LISTED).map(nameOf).join(', ');
  return `${lead} The commit is also the head of ${names}${rest}. A commit has one check, which shows the worst verdict.`;
}

export function waitingNotice(number: number | null): { title: string; summary: string } {
  return {
    title: `Waiting for the review of ${nameOf(number)}`,
    summary: `This commit is the head of ${nameOf(number)}, which has no verdict yet.`,
  };
}
