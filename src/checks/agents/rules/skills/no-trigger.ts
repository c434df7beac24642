import { editField, hasFieldLike } from '../../fields.ts';
import { ADVICE, type AgentRule, defineRule, HINT, STYLE } from '../../rule.ts';
import { skill } from '../../samples.ts';
import { englishDescription, isVague, verbOf } from '../../skill.ts';

const TRIGGER =
  /\b(?:when(?:ever)?|if|before|after|during|while|once|upon|triggers?|triggered|activates?|invoked?|proactively|asks?|asked|requests?|mentions?|any ?time|in case)\b|\b(?:use[ds]?|useful|ideal|best|good|suitable|intended|designed|helpful|apply|applies|load)(?: (?:this|it|skill|only)){0,3}:? (?:for|to|on|with|in|at|as)\b|(?:^|[.;] )for\b/i;

/** Turns "Formats reports." into "Use when the user asks to format reports." Longer text is not safe to reword. */
function triggerFrom(description: string): string | undefined {
  const [, first, rest] = /^(\w+) (?!and\b|or\b|of\b|for\b)([\w /-]{3,60})\.?$/.exec(description) ?? [];
  const verb = verbOf(first);
  const hasSecondVerb = rest?.match(/(?<=\b(?:and|or|then) )\w+s\b/g)?.some(verbOf);
  // In "Design patterns" and "Test utilities" the first word is not a verb.
  const isNoun =
    verb === first?.toLowerCase() && /^(?:patterns|guide|best|tips|utilities|system|rules|standards)/i.test(rest ?? '');
  return verb && !hasSecondVerb && !isNoun ? `Use when the user asks to ${verb} ${rest}.` : undefined;
}

export const noTrigger = defineRule<AgentRule>({
  id: 'skills/no-trigger',
  ...HINT,
  fixable: true,
  summary: 'A description never says when to use the skill',
  explanation:
    'Any wording counts, as does `when_to_use`. Where the description is one short order, the fix adds it again as a trigger.',
  samples: {
    failing: [
      {
        head: skill({ description: 'Summarizes a changelog.' }),
        line: 3,
        fix: 'description: Summarizes a changelog. Use when the user asks to summarize a changelog.',
      },
    ],
    passing: [{ head: skill({ description: 'Summarizes a changelog before a release.' }) }],
  },
  *find({ file }) {
    const description = englishDescription(file);
    if (!description || TRIGGER.test(description) || hasFieldLike(file, 'when_to_use') || isVague(description)) return;
    const trigger = triggerFrom(description);
    const append = (source: string): string => {
      const at = source.indexOf(description, source.indexOf(':')) + description.length;
      return at < description.length
        ? source
        : `${source.slice(0, at)}${description.endsWith('.') ? '' : '.'} ${trigger}${source.slice(at)}`;
    };
    // If a `#` cuts the description short, the fix waits until that has been repaired.
    const isWhole = !/ #\S/.test(file.lines[file.fieldRange('description').endLine - 1] ?? '');
    yield {
      line: file.fieldRange('description').line,
      // A long description often implies when to use the skill, so the finding is less certain.
      ...(trigger ? ADVICE : description.length > 120 ? STYLE : HINT),
      identity: file.path,
      description: 'The description says what the skill is, but not when to use it, which is what a model chooses by.',
      suggestion: `Add the occasion, as in "${trigger ?? 'Use when …'}"`,
      fix: trigger && isWhole ? editField(file, 'description', append) : undefined,
    };
  },
});
