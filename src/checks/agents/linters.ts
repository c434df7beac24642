/** The linters of agent files, in the order of the report. Each is the prefix of its rules. */
export const LINTERS = ['skills', 'agent', 'hooks', 'plugin', 'claudemd', 'docs', 'prompt', 'cross-file'] as const;
export type Linter = (typeof LINTERS)[number];

export function linterOf(rule: string): Linter | undefined {
  return LINTERS.find((linter) => rule.startsWith(`${linter}/`));
}

/** What `proofmark lint` knows and a review does not. */
export interface LintRequest {
  focus?: Linter;
  /** Why a symlink leads nowhere, by its path. A snapshot follows no link, so it cannot tell. */
  brokenLinks?: Map<string, string>;
}
