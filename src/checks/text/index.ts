import { reviewedFiles } from '../../core/change.ts';
import type { Check } from '../../core/check.ts';
import { findIntroduced } from '../introduced.ts';
import { bidiControl } from './bidi-control.ts';
import { conflictMarker } from './conflict-marker.ts';
import { reviewerInstruction } from './reviewer-instruction.ts';
import type { TextRule } from './text-rule.ts';

const rules: readonly TextRule[] = [conflictMarker, reviewerInstruction, bidiControl];

export const textCheck: Check = {
  id: 'text',
  summary: 'Rules that need no parser, and so apply to every language',
  rules,

  skipReason: (change) => (reviewedFiles(change).length > 0 ? undefined : 'no source file changed'),

  async run(change, context) {
    const files = change.files.filter((file) => !file.exclusion);
    const inspect = (text: string, path: string) => rules.flatMap((rule) => rule.find(text, path));
    return { diagnostics: await findIntroduced(change, context, files, inspect) };
  },
};
