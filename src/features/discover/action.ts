export const ACTIONS = ['new', 'discover', 'discover-by-prompt'] as const;
export type Action = (typeof ACTIONS)[number];

export interface InputHints {
  /** As `arePaths` says. */
  isPath: boolean;
  /** The action whose own flags were given. */
  flagged?: Action;
  hasScope: boolean;
}

export interface IssueReference {
  number: number;
  url?: URL;
  /** `owner/name`, where the address names it. */
  repository?: string;
}

const SHORT_TEXT = 80;

export function parseIssueReference(input: string): IssueReference | undefined {
  if (/^#\d{1,9}$/.test(input)) return { number: Number(input.slice(1)) };
  const url = /^https?:\/\/\S+$/i.test(input) && URL.canParse(input) ? new URL(input) : undefined;
  const [, repository, number] = /^\/([\w.-]+\/[\w.-]+)\/issues\/(\d{1,9})\/?$/.exec(url?.pathname ?? '') ?? [];
  return repository ? { number: Number(number), url, repository } : undefined;
}

/** One word, or several with commas, written as paths or globs are. */
function looksLikePaths(input: string): boolean {
  const joined = input.replaceAll(', ', ',');
  return !/\s|:\/\//.test(joined) && /[*/{]|\.[A-Za-z]\w*(?:,|$)|^\.$/.test(joined);
}

/** Whether the words are paths to scan: each exists, or is written as a path or glob is. Commas also separate them. */
export function arePaths(words: readonly string[], exists: (path: string) => boolean): boolean {
  const isPath = (word: string): boolean =>
    exists(word) || looksLikePaths(word) || word.split(/, ?/).every((part) => exists(part.replace(/^!/, '')));
  return words.length > 0 && words.every(isPath);
}

/** Chooses the action for an input. If the input is ambiguous, `isCertain` is false and `action` is the likeliest. */
export function chooseAction(
  input: string,
  { isPath, flagged, hasScope }: InputHints,
): { action: Action; isCertain: boolean } {
  if (flagged) return { action: flagged, isCertain: true };
  if (parseIssueReference(input)) return { action: 'new', isCertain: true };
  if (isPath || looksLikePaths(input)) return { action: 'discover', isCertain: true };
  if (!input) return { action: 'discover', isCertain: hasScope };
  if (hasScope) return { action: 'discover-by-prompt', isCertain: input.length >= SHORT_TEXT };
  // One word may be a misspelt folder, and a long text with these fields may be a report.
  if (input.length < SHORT_TEXT) return { action: 'new', isCertain: /\s/.test(input) };
  return { action: 'discover-by-prompt', isCertain: !/\b(?:expected|actual|steps):/i.test(input) };
}
