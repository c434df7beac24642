import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Workspace, WorkspaceOptions } from '../features/workspace.ts';

export type PlainFormat = 'text' | 'json';
export type ReportFormat = PlainFormat | 'markdown' | 'sarif';

export function choiceOption(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices);
}

export function plainFormatOption(): Option {
  return choiceOption('--format <format>', 'output format', ['text', 'json']).default('text');
}

export function configOption(): Option {
  return new Option('--config <file>', 'use this config instead of .github/proofmark.yml');
}

export type WorkspaceFlags = WorkspaceOptions & { format: PlainFormat };

/** The options of every command about a repository's issues. */
export function addWorkspaceOptions(command: Command): Command {
  return command
    .option('--repo <owner/name>', 'the repository, instead of the origin remote')
    .addOption(configOption())
    .addOption(plainFormatOption());
}

export function wholeNumber(most?: number): (value: string) => number {
  return (value) => {
    if (/^[1-9]\d{0,8}$/.test(value) && (!most || Number(value) <= most)) return Number(value);
    throw new InvalidArgumentError(`Expected a whole number from 1${most ? ` to ${most}` : ''}.`);
  };
}

/** The options of every command that prints a report. */
export function addReportOptions(command: Command): Command {
  return command
    .addOption(configOption())
    .addOption(plainFormatOption().choices(['text', 'json', 'markdown', 'sarif']));
}

export interface SuppressionFlags {
  showSuppressed?: boolean;
  learn: boolean;
  resetLearned?: boolean;
  exportLearned?: boolean;
}

export function addSuppressionOptions(command: Command): Command {
  return command
    .option('--show-suppressed', 'also list suppressed findings, each with its reason')
    .option('--no-learn', 'learn no new suppression in this run')
    .option('--reset-learned', "forget this project's learned suppressions, and stop")
    .option('--export-learned', "print this project's learned suppressions as JSON, and stop");
}

export function addRangeOptions(command: Command): Command {
  return command
    .option('--base <ref>', 'compare with the merge base of this revision')
    .option('--head <ref>', 'the revision to review')
    .addOption(
      new Option('--commit <sha|text>', 'one commit, by revision or by words of its subject').conflicts([
        'base',
        'head',
      ]),
    )
    .addOption(new Option('--all', 'every file, as if it were new').conflicts(['base', 'commit']));
}

/** Makes a command's action from a function that returns the exit code. */
export function withExitCode<A extends unknown[]>(run: (...args: A) => Promise<number>): (...args: A) => Promise<void> {
  return async (...args) => {
    process.exitCode = await run(...args);
  };
}

export type Terminal = typeof import('./terminal.ts');

/** Makes a command's action. A command imports its code only when it runs, so that `--help` stays quick. */
export function withTerminal<A extends unknown[]>(run: (terminal: Terminal, ...args: A) => Promise<number>) {
  return withExitCode(async (...args: A) => run(await import('./terminal.ts'), ...args));
}

export async function inWorkspace<T>(flags: WorkspaceFlags, work: (workspace: Workspace) => Promise<T>): Promise<T> {
  return (await import('../features/workspace.ts')).withWorkspace(flags, work);
}
