import { sectionsOf } from '../checks/registry.ts';
import type { Report } from '../core/report.ts';
import type { Snapshot } from '../core/snapshot.ts';
import { printable } from '../render/escape.ts';
import { findingBlock, painter, renderText } from '../render/text.ts';
import type { Proposal } from '../review/fix/proposal.ts';
import type { Decision } from '../review/local/review.ts';
import { ask, canAsk, confirm } from './terminal.ts';

/** Shows a model's fix on the terminal, and asks. With no terminal the answer is no. */
export async function askForApproval({ finding, fixes }: Proposal, head: Snapshot): Promise<boolean> {
  if (!canAsk()) return false;
  const diff: string[] = [];
  for (const { file, isNew, line, endLine, lines } of fixes) {
    const old = isNew ? [] : ((await head.text(file)) ?? '').split('\n').slice(line - 1, endLine);
    diff.push(
      `  ${file}${isNew ? ' (new)' : `:${line}`}`,
      ...old.map((text) => `  - ${text}`),
      ...lines.map((text) => `  + ${text}`),
    );
  }
  process.stderr.write(`${findingBlock(finding, painter(false))}\n${printable(diff.join('\n'))}\n`);
  return confirm("Commit the model's fix?");
}

/** Asks what to do with a blocked review. With no terminal, nothing is decided. */
export async function askForDecision(report: Report): Promise<Decision> {
  if (!canAsk()) return {};
  process.stderr.write(`${renderText(report, { sections: sectionsOf(report) })}\n`);
  const treat = report.block?.cause === 'flags' ? '[t]reat the flagged findings as open, ' : '';
  const answer = (await ask(`Blocked: ${treat}[o]verride, [a]bort, or Enter to decide later? `)).toLowerCase();
  if (answer.startsWith('o')) return { onBlocked: 'override', reason: await ask('Why? ') };
  return { onBlocked: answer.startsWith('t') ? 'treat-as-open' : answer.startsWith('a') ? 'abort' : undefined };
}
