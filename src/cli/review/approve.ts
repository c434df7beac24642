import type { Snapshot } from '../../core/snapshot.ts';
import { printable } from '../../render/escape.ts';
import { findingBlock, painter } from '../../render/text.ts';
import type { Proposal } from '../../review/fix/propose.ts';
import { canAsk, confirm } from '../dialogue.ts';

/** Shows a model's fix on the terminal, and asks. With no terminal the answer is no. */
export async function isApproved({ finding, line, endLine, lines }: Proposal, head: Snapshot): Promise<boolean> {
  if (!canAsk()) return false;
  const old = ((await head.text(finding.file)) ?? '').split('\n').slice(line - 1, endLine);
  const diff = [...old.map((text) => `  - ${text}`), ...lines.map((text) => `  + ${text}`)].join('\n');
  process.stderr.write(`${findingBlock(finding, painter(false))}\n${printable(diff)}\n`);
  return confirm("Commit the model's fix?");
}
