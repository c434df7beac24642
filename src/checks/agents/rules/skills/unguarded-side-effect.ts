import { addField, hasFieldLike } from '../../fields.ts';
import type { MarkdownFile } from '../../file.ts';
import { type AgentRule, defineRule, flagOf, LIKELY, textOf, WARNING } from '../../rule.ts';
import { claudeSkill } from '../../samples.ts';
import { parentOf } from '../../tree.ts';

const ACTION_WORD = /^(?:deploy|ship|publish|release)$/;
const ACTION_NOUN = /^(?:deploy(?:ing|ment|er)|shipping|publish(?:ing|er)|releasing)$/;
const STATES_ACTION =
  /(?:^|\b(?:and|then|to) )(?:deploys?|ships?|publish(?:es)?|releases? (?:a|the|to)|(?:push(?:es)?|rolls? out) (?:\w+ ){0,3}to prod\w*)\b(?!-)/i;
const OPENS_WITH_ACTION =
  /^(?:use (?:this skill )?when (?:the user |you )?\w+ to )?(?:deploys?|ships?|publish(?:es)?) /i;
const DELIVERY_WORD =
  /\b(?:deploy|ship|publish|releas|push|commit|merg|upload|prod|stag|launch)\w*(?![\w-])|\b(?:PRs?|pull requests?|live)\b/i;
const ADVICE_WORD =
  /\b(?:guides?|guidance|guidelines|patterns|practices|checklists?|notes|docs|reference|plan|planning|planner|review|preflight|readiness|troubleshoot\w*|debug\w*|status|logs|check|validat\w+|explains?|strateg\w+|advis\w+)\b/i;

/** The level to report at if the skill deploys or publishes, or undefined if it only discusses doing so. */
function sideEffectOf(file: MarkdownFile): typeof WARNING | typeof LIKELY | undefined {
  const name = (textOf(file.fields.name) || parentOf(file.path).split('/').at(-1) || '').toLowerCase().split(/[-_ :]/);
  const opening = textOf(file.fields.description).split(/(?<=[.!?])\s/, 1)[0] ?? '';
  if (ADVICE_WORD.test(name.join(' ')) || /\b(?:guid\w+|patterns|practices|how to|checklist)\b/i.test(opening))
    return undefined;
  const isNamed = name.some((word) => ACTION_WORD.test(word));
  const statesAction = STATES_ACTION.test(opening);
  // "Ship" has other meanings, so the description must also be about delivery.
  const isImperative =
    /^(?:deploy|publish)$/.test(name[0] ?? '') ||
    (name[0] === 'ship' && DELIVERY_WORD.test(textOf(file.fields.description)));
  if (isNamed && (statesAction || isImperative || name.length === 1)) return WARNING;
  return OPENS_WITH_ACTION.test(opening) || (statesAction && name.some((word) => ACTION_NOUN.test(word)))
    ? LIKELY
    : undefined;
}

const DEPLOYING = 'Deploys the site. Use when asked to go live.';
const ADVISING = 'Lists what to check before you deploy.';
const FIX = '---\ndisable-model-invocation: true';

export const unguardedSideEffect = defineRule<AgentRule>({
  id: 'skills/unguarded-side-effect',
  ...WARNING,
  fixable: true,
  summary: 'A model may start a skill that deploys, ships or publishes',
  explanation:
    'Judged by the name and the first sentence, so a skill that only mentions such things, or advises on them, is left alone. The fix sets `disable-model-invocation`.',
  samples: {
    failing: [{ head: claudeSkill({ description: DEPLOYING }, 'Run the script.', 'deploy'), line: 2, fix: FIX }],
    passing: [{ head: claudeSkill({ description: ADVISING }, 'Read the list.', 'deploy-checklist') }],
  },
  *find({ file }) {
    const level = file.frontmatter?.value && sideEffectOf(file);
    const isSwitchedOn = flagOf(file.fields['disable-model-invocation']) === false;
    // These clients have no such field. A misspelt or malformed one is another rule's finding.
    if (!level || /(?:^|\/)\.(?:codex|gemini|opencode)$/.test(file.home)) return;
    if (hasFieldLike(file, 'disable-model-invocation') && !isSwitchedOn) return;
    const isHidden = flagOf(file.fields['user-invocable']) === false;
    yield {
      line: file.fieldRange(isSwitchedOn ? 'disable-model-invocation' : 'name').line,
      ...level,
      identity: file.path,
      description: 'This skill deploys or publishes, and a model may start it without being asked.',
      suggestion: 'Set `disable-model-invocation: true`, so that only a person can.',
      fix: isSwitchedOn || isHidden ? undefined : addField(file, 'disable-model-invocation: true'),
    };
  },
});
