import { fileName } from '../../../../core/paths.ts';
import { setsOf } from '../../cross-file.ts';
import { type AgentRule, defineRule, HINT, quote } from '../../rule.ts';
import { claudeSkill } from '../../samples.ts';
import type { FileSummary } from '../../summary.ts';
import { parentOf } from '../../tree.ts';

const STOP_WORDS =
  /\b(?:the|an|to|of|in|on|or|it|is|and|for|with|when|use|used|this|that|skill|user|users|asks?|wants?|needs?|from|are|should|about|any|you|your)\b/g;
const MAX_COMPARISONS = 20;

/** Pairs each skill with an earlier one whose description has nearly the same words. */
function* similarPairs(skills: readonly FileSummary[]): Iterable<[FileSummary, FileSummary]> {
  const skillsByWord = new Map<string, { skill: FileSummary; words: Set<string> }[]>();
  for (const skill of skills) {
    const text = skill.trigger.toLowerCase().replace(STOP_WORDS, '');
    const words = new Set(text.match(/[\p{L}\p{N}#+]{2,}/gu));
    // Similar descriptions share their rarest words, so searching only those keeps the cost linear.
    const candidates = [...words]
      .map((word) => skillsByWord.get(word) ?? [])
      .filter(({ length }) => length > 0)
      .sort((a, b) => a.length - b.length);
    const similar = candidates
      .slice(0, 3)
      .flatMap((list) => list.slice(0, MAX_COMPARISONS))
      .find((other) => {
        let shared = 0;
        for (const word of words) shared += Number(other.words.has(word));
        return shared / (words.size + other.words.size - shared) >= 0.8;
      });
    if (similar) yield [skill, similar.skill];
    for (const word of words) {
      if (!skillsByWord.has(word)) skillsByWord.set(word, []);
      skillsByWord.get(word)?.push({ skill, words });
    }
  }
}

export const indistinctTrigger = defineRule<AgentRule>({
  id: 'skills/indistinct-trigger',
  ...HINT,
  summary: "A description is too like another skill's",
  explanation: 'They share four in five of their words, so a model cannot tell which to use.',
  samples: {
    failing: [{ head: { ...claudeSkill(), ...claudeSkill({}, undefined, 'recap') }, line: 3 }],
    passing: [
      { head: { ...claudeSkill(), ...claudeSkill({ description: 'Use when a test fails.' }, undefined, 'recap') } },
    ],
  },
  input: 'project',
  spansFiles: true,
  *find({ files }) {
    for (const skills of setsOf(files, 'skill')) {
      for (const [skill, similar] of similarPairs(skills)) {
        yield {
          file: skill.path,
          line: skill.descriptionLine,
          identity: `${skill.names[0]} ${similar.names[0]}`,
          description: `The description is nearly that of ${quote(fileName(parentOf(similar.path)))}, so a model cannot tell which to use.`,
          suggestion: 'Say what sets this skill apart.',
        };
      }
    }
  },
});
