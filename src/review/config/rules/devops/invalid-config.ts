import type { Change } from '../../../../core/change.ts';
import type { Rule } from '../../../../core/rule.ts';
import { defineRule } from '../../../../core/rule.ts';
import type { Snapshot } from '../../../../core/snapshot.ts';
import { findConfigFile, INVALID_CONFIG } from '../../location.ts';
import type { ConfigError } from '../../parse.ts';

const sample = (text: string) => ({ head: { '.github/proofmark.yml': text } });

export async function errorsIn(snapshot: Snapshot): Promise<(ConfigError & { file: string })[]> {
  const [file, { parseConfig }] = await Promise.all([findConfigFile(snapshot), import('../../parse.ts')]);
  return file ? (parseConfig(file).errors ?? []).map((error) => ({ ...error, file: file.path })) : [];
}

export const invalidConfig = defineRule<Rule<Change, { file: string; line: number }>>({
  id: INVALID_CONFIG,
  severity: 'high',
  confidence: 'high',
  summary: "A change breaks Proofmark's own config",
  explanation:
    'Once an invalid config is on the default branch, no review can pass until it is mended. An error that the base already has is left alone.',
  samples: {
    failing: [{ ...sample('drafts: true\nfailon: critical\n'), line: 2 }],
    passing: [
      sample('fail-on: critical\n'),
      { ...sample('failon: low\ndrafts: true\n'), base: sample('failon: low\n').head },
    ],
  },

  async find({ base, head }) {
    const old = new Set((await errorsIn(base)).map(({ message }) => message));
    return (await errorsIn(head))
      .filter(({ message }) => !old.has(message))
      .map(({ file, line, message }) => ({
        file,
        line,
        identity: message,
        description: `This makes the config invalid: ${message.replace(/(?<![.?])$/, '.')} After the merge, no review could pass.`,
        suggestion: 'Mend the line. `proofmark doctor` checks the file.',
      }));
  },
});
