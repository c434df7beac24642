// On a shared head, a check run can show one pull request now and another a moment later. Its buttons therefore
// name their pull request. The number is in base 36, as GitHub allows an identifier only 20 characters.

export function buttonFor(action: string, number: number | null): string {
  return number === null ? action : `${action}:${number.toString(36)}`;
}

/** With no number, the button is about the pull request for which its check run was created. */
export function parseButton(identifier: string): { action: string; number?: number } {
  const [action = '', number] = identifier.split(':');
  return { action, number: number === undefined ? undefined : Number.parseInt(number, 36) };
}
