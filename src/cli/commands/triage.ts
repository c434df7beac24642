import type { Command } from 'commander';
import type { TriagedIssue } from '../../features/triage/render.ts';
import { EXIT } from '../exit-codes.ts';
import type { Terminal, WorkspaceFlags } from '../options.ts';
import { addWorkspaceOptions, inWorkspace, wholeNumber, withTerminal } from '../options.ts';

export function addTriageCommand(program: Command): void {
  addWorkspaceOptions(program.command('triage'))
    .description('preview labels for the open issues of a GitHub repository')
    .option('--apply', 'give the labels, to one issue a second')
    .option('--limit <count>', 'look at only this many issues, newest first', wholeNumber())
    .action(withTerminal(run));
}

async function run({ print }: Terminal, flags: WorkspaceFlags & { apply?: boolean; limit?: number }): Promise<number> {
  const { triageBacklog } = await import('../../features/triage/backlog.ts');
  const { triagedText, triageSummary } = await import('../../features/triage/render.ts');
  // Each issue is printed at once, so that an interrupted run has shown what it did.
  const onLabelled = (issue: TriagedIssue) => flags.format === 'text' && process.stdout.write(triagedText(issue));
  const result = await inWorkspace(flags, (workspace) => triageBacklog(workspace, { ...flags, onLabelled }));
  print(flags.format, result, triageSummary(result));
  return EXIT.pass;
}
