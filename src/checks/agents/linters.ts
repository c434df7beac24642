/** The linters of agent files, in the order of the report. Each is the prefix of its rules. */
export const LINTERS = ['skills', 'agent', 'hooks', 'plugin', 'claudemd', 'docs', 'prompt', 'cross-file'] as const;
export type Linter = (typeof LINTERS)[number];

export function linterOf(rule: string): Linter | undefined {
  return LINTERS.find((linter) => rule.startsWith(`${linter}/`));
}

/** The settings that `proofmark lint` passes to the check. A review passes none. */
export interface LintRequest {
  focus?: Linter;
  /** Why each broken symlink is broken, by path. A snapshot does not follow links, so the check cannot find out. */
  brokenLinks?: Map<string, string>;
}
