import { userName } from '../../adapters/git/commit-files.ts';
import type { Git } from '../../adapters/git/run.ts';
import { sectionsOf } from '../../checks/registry.ts';
import { redact } from '../../core/redact.ts';
import type { Report } from '../../core/report.ts';
import { isReason } from '../../core/words.ts';
import { renderText } from '../../render/text.ts';
import { treatAsOpen, withRuling } from '../../review/rulings.ts';
import { ask, canAsk } from '../dialogue.ts';

export interface DecisionFlags {
  onBlocked?: 'treat-as-open' | 'override' | 'abort';
  reason?: string;
}

/** Applies the user's decision, from the flags or from a prompt. With neither, the review stays blocked. */
export async function decideBlock(report: Report, flags: DecisionFlags, git: Git): Promise<Report> {
  if (report.verdict !== 'blocked') return report;
  const { onBlocked, reason = '' } = flags.onBlocked || !canAsk() ? flags : await askForDecision(report);
  const by = await userName(git);
  if (onBlocked === 'treat-as-open' && report.block?.cause === 'flags') return treatAsOpen(report, by);
  if (onBlocked === 'abort' || (onBlocked === 'override' && isReason(reason))) {
    return withRuling(report, { kind: onBlocked, by, reason: redact(reason) });
  }
  const choices = report.block?.cause === 'flags' ? 'treat-as-open, override or abort' : 'override or abort';
  return {
    ...report,
    notes: [...report.notes, `This review is saved. Decide it with --on-blocked ${choices}; no model is asked again.`],
  };
}

async function askForDecision(report: Report): Promise<DecisionFlags> {
  process.stderr.write(`${renderText(report, { sections: sectionsOf(report) })}\n`);
  const treat = report.block?.cause === 'flags' ? '[t]reat the flagged findings as open, ' : '';
  const answer = (await ask(`Blocked: ${treat}[o]verride, [a]bort, or Enter to decide later? `)).toLowerCase();
  if (answer.startsWith('o')) return { onBlocked: 'override', reason: await ask('Why? ') };
  return { onBlocked: answer.startsWith('t') ? 'treat-as-open' : answer.startsWith('a') ? 'abort' : undefined };
}
