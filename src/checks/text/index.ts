import { reviewedFiles } from '../../core/change.ts';
import type { Check } from '../../core/check.ts';
import { createDiagnostic } from '../../core/rule.ts';
import { findIntroduced, inspectedPaths } from '../introduced.ts';
import { conflictMarker } from './rules/code-quality/conflict-marker.ts';
import { bidiControl } from './rules/security/bidi-control.ts';
import { reviewerInstruction } from './rules/security/reviewer-instruction.ts';

const rules = [conflictMarker, reviewerInstruction, bidiControl];

export const textCheck: Check = {
  id: 'text',
  summary: 'Rules that need no parser, and so apply to every language',
  rules,

  skipReason: (change) => (reviewedFiles(change).length > 0 ? undefined : 'no source file changed'),

  async run(change, context) {
    const files = change.files.filter((file) => !file.exclusion);
    const inspect = async (text: string, path: string) => {
      const diagnostics = [];
      for (const rule of rules) {
        for (const init of await rule.find({ path, text }))
          diagnostics.push(createDiagnostic(rule, { ...init, file: path }));
      }
      return diagnostics;
    };
    return {
      diagnostics: await findIntroduced(change, context, files, inspect),
      coverage: { read: inspectedPaths(files) },
    };
  },
};
