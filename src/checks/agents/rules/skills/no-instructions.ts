import { ADVICE, type AgentRule, defineRule, STYLE } from '../../rule.ts';
import { skill } from '../../samples.ts';

export const skillNoInstructions = defineRule<AgentRule>({
  id: 'skills/no-instructions',
  ...STYLE,
  summary: 'A skill states no purpose and no steps',
  explanation: 'Its body is empty, which is certain, or is prose with no heading, list or code.',
  samples: {
    failing: [{ head: skill({}, '# Digest'), line: 4 }],
    passing: [{ head: skill({}, '## Steps\n1. Read the changelog.') }],
  },
  *find({ file: { markdown, body, frontmatter, bodyOffset, path } }) {
    if (!frontmatter?.value || /^(?:[-*]|\d+\.) \S|^```/m.test(body)) return;
    const { blocks, fences, headings, hasSteps } = markdown;
    if (fences.length > 0 || hasSteps) return;
    if (blocks.length > 0 && (headings.length > 1 || blocks.some(({ lead }) => lead !== undefined))) return;
    yield {
      line: bodyOffset,
      ...(blocks.length === 0 ? ADVICE : {}),
      identity: path,
      description:
        blocks.length === 0
          ? 'The skill has no instructions, so using it adds nothing.'
          : 'The body has no section on its purpose, and no steps.',
      suggestion: 'Say what the skill is for, then list the steps.',
    };
  },
});
