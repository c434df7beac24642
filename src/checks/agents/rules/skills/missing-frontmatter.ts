import type { Fix } from '../../../../core/finding.ts';
import { misplacedFrontmatter, singleQuoted } from '../../fields.ts';
import type { MarkdownFile } from '../../file.ts';
import { type AgentRule, defineRule, ERROR } from '../../rule.ts';
import { skill } from '../../samples.ts';
import { DESCRIPTION_LIMITS, nameEntry } from '../../skill.ts';

/** Frontmatter made of the folder's name and the author's own opening paragraph. */
function frontmatterFix(file: MarkdownFile): Fix | undefined {
  const misplaced = misplacedFrontmatter(file);
  if (misplaced) {
    const isOnlySpace = misplaced > 1 && file.lines.slice(0, misplaced - 1).every((line) => line.trim() === '');
    return isOnlySpace ? { line: 1, endLine: misplaced - 1, lines: [] } : undefined;
  }
  const name = nameEntry(file);
  if (!name || /^(?:name|description):/m.test(file.text)) return undefined;
  const opening = file.markdown.blocks
    .find(({ lead, text }) => lead === undefined && /^\p{L}/u.test(text))
    ?.text.replace(/\s+/g, ' ');
  const description =
    opening && opening.length <= DESCRIPTION_LIMITS.portable ? [`description: ${singleQuoted(opening)}`] : [];
  return { line: 1, endLine: 1, lines: ['---', name, ...description, '---', '', file.lines[0] ?? ''] };
}

export const skillMissingFrontmatter = defineRule<AgentRule>({
  id: 'skills/missing-frontmatter',
  ...ERROR,
  fixable: true,
  summary: 'A skill has no frontmatter',
  explanation:
    "A warning for Claude Code, which loads it anyway. The fix takes the folder's name and the opening paragraph.",
  samples: {
    failing: [
      {
        head: { 'skills/digest/SKILL.md': '# Digest\n\nSums up a changelog.\n' },
        line: 1,
        fix: "---\nname: digest\ndescription: 'Sums up a changelog.'\n---\n\n# Digest",
      },
    ],
    passing: [{ head: skill() }],
  },
  *find({ file }) {
    if (file.frontmatter) return;
    const misplaced = misplacedFrontmatter(file);
    const effect =
      file.client === 'claude'
        ? 'Claude Code has to guess what the skill is for, and other clients skip it'
        : 'clients skip the skill';
    yield {
      line: 1,
      severity: file.client === 'claude' ? 'medium' : 'high',
      identity: file.path,
      description: `${misplaced ? `The frontmatter on line ${misplaced} does not open the file` : 'There is no frontmatter'}, so ${effect}.`,
      suggestion: 'Start the file with `---`, a `name`, a `description` and `---`.',
      fix: frontmatterFix(file),
    };
  },
});
