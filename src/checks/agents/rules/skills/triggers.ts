import { flagOf, quote, textOf } from '../../data.ts';
import { addField, editField, type MarkdownFile, placeOfField } from '../../file.ts';
import { words } from '../../names.ts';
import { ADVICE, ERROR, type FileRule, HINT, LIKELY, markdownRule, TASTE, WARNING } from '../../rule.ts';
import { claudeSkill, skill } from '../../samples.ts';
import { parentOf } from '../../tree.ts';
import { hasFieldLike } from '../common/frontmatter.ts';

const VERBS =
  words(`add analyze analyse audit build check clean compare compile convert create debug delete deploy design
  document draft edit explain export extract fetch find fix format generate import install lint list manage merge migrate
  monitor optimize parse plan process publish read refactor rename render review run scaffold scan search send ship sort
  summarize summarise sync test translate update upgrade validate verify write`);

function verbOf(word = ''): string | undefined {
  const lower = word.toLowerCase();
  return [lower, lower.replace(/s$/, ''), lower.replace(/es$/, ''), lower.replace(/ies$/, 'y')].find((form) =>
    VERBS.includes(form),
  );
}

const TRIGGER =
  /\b(?:when(?:ever)?|if|before|after|during|while|once|upon|triggers?|triggered|activates?|invoked?|proactively|asks?|asked|requests?|mentions?|any ?time|in case)\b|\b(?:use[ds]?|useful|ideal|best|good|suitable|intended|designed|helpful|apply|applies|load)(?: (?:this|it|skill|only)){0,3}:? (?:for|to|on|with|in|at|as)\b|(?:^|[.;] )for\b/i;

export const isManual = ({ fields }: MarkdownFile): boolean => flagOf(fields['disable-model-invocation']) === true;

/** The description of a skill that a model picks by it. Wording is judged in English only. */
function englishDescription(file: MarkdownFile): string | undefined {
  const description = textOf(file.fields.description);
  const isEnglish = !/[^\P{L}a-z]|\b(?:und|der|wenn|para|cuando|quando|pour|les|une|het|voor)\b/iu.test(description);
  return description && isEnglish && !isManual(file) ? description : undefined;
}

function isVague(description: string): boolean {
  const filler =
    /\b(?:an?|the|this|that|is|it|for|to|with|of|and|or|in|you|use[ds]?|when(?:ever)?|needed|necessary|users?|asks?|needs?|wants?|skill|helps?|helper|helpful|useful|assists?|does|do|handles?|provides?|general|various|some|any(?:thing)?|things?|stuff|tasks?|tools?|utility|utilities|work|misc|code|files?|data|todo|tbd|description)\b/gi;
  const telling = description.replace(filler, '').match(/\w{2,}/g) ?? [];
  // "Review code" names a task, though "code" alone names nothing.
  const namesTask = telling.some(verbOf) && /\b(?:code|files?|data)\b/i.test(description);
  return telling.length < 2 && !namesTask;
}

/** "Formats reports." allows "Use when the user asks to format reports." A longer text has no such safe form. */
function triggerFrom(description: string): string | undefined {
  const [, first, rest] = /^(\w+) (?!and\b|or\b|of\b|for\b)([\w /-]{3,60})\.?$/.exec(description) ?? [];
  const verb = verbOf(first);
  const hasSecondVerb = rest?.match(/(?<=\b(?:and|or|then) )\w+s\b/g)?.some(verbOf);
  // "Design patterns" and "Test utilities" are things, not orders.
  const isNoun =
    verb === first?.toLowerCase() && /^(?:patterns|guide|best|tips|utilities|system|rules|standards)/i.test(rest ?? '');
  return verb && !hasSecondVerb && !isNoun ? `Use when the user asks to ${verb} ${rest}.` : undefined;
}

const ACTS = /^(?:deploy|ship|publish|release)$/;
const ACTING = /^(?:deploy(?:ing|ment|er)|shipping|publish(?:ing|er)|releasing)$/;
const SAYS_SO =
  /(?:^|\b(?:and|then|to) )(?:deploys?|ships?|publish(?:es)?|releases? (?:a|the|to)|(?:push(?:es)?|rolls? out) (?:\w+ ){0,3}to prod\w*)\b(?!-)/i;
const OPENS_WITH_ACT = /^(?:use (?:this skill )?when (?:the user |you )?\w+ to )?(?:deploys?|ships?|publish(?:es)?) /i;
const OF_DELIVERY =
  /\b(?:deploy|ship|publish|releas|push|commit|merg|upload|prod|stag|launch)\w*(?![\w-])|\b(?:PRs?|pull requests?|live)\b/i;
const ONLY_ADVISES =
  /\b(?:guides?|guidance|guidelines|patterns|practices|checklists?|notes|docs|reference|plan|planning|planner|review|preflight|readiness|troubleshoot\w*|debug\w*|status|logs|check|validat\w+|explains?|strateg\w+|advis\w+)\b/i;

/** How sure it is that using the skill puts something into the world, rather than talking about it. */
function sideEffectOf(file: MarkdownFile): typeof WARNING | typeof LIKELY | undefined {
  const name = (textOf(file.fields.name) || parentOf(file.path).split('/').at(-1) || '').toLowerCase().split(/[-_ :]/);
  const opening = textOf(file.fields.description).split(/(?<=[.!?])\s/, 1)[0] ?? '';
  if (ONLY_ADVISES.test(name.join(' ')) || /\b(?:guid\w+|patterns|practices|how to|checklist)\b/i.test(opening))
    return undefined;
  const isNamed = name.some((word) => ACTS.test(word));
  const saysSo = SAYS_SO.test(opening);
  // "Ship" also opens the names of methods and of things at sea.
  const isOrder =
    /^(?:deploy|publish)$/.test(name[0] ?? '') ||
    (name[0] === 'ship' && OF_DELIVERY.test(textOf(file.fields.description)));
  if (isNamed && (saysSo || isOrder || name.length === 1)) return WARNING;
  return OPENS_WITH_ACT.test(opening) || (saysSo && name.some((word) => ACTING.test(word))) ? LIKELY : undefined;
}

export const triggerRules: FileRule[] = [
  markdownRule(
    ['skill'],
    {
      id: 'skills/no-trigger',
      ...HINT,
      fixable: true,
      summary: 'A description never says when to use the skill',
      explanation:
        'Any wording counts, as does `when_to_use`. Where the description is one short order, the fix adds it again as a trigger.',
      failing: skill({ description: 'Summarizes a changelog.' }),
      passing: skill({ description: 'Summarizes a changelog before a release.' }),
    },
    function* (file) {
      const description = englishDescription(file);
      if (!description || TRIGGER.test(description) || hasFieldLike(file, 'when_to_use') || isVague(description))
        return;
      const trigger = triggerFrom(description);
      const append = (source: string): string => {
        const at = source.indexOf(description, source.indexOf(':')) + description.length;
        return at < description.length
          ? source
          : `${source.slice(0, at)}${description.endsWith('.') ? '' : '.'} ${trigger}${source.slice(at)}`;
      };
      // A description that a `#` cuts short is not yet what its author wrote.
      const isWhole = !/ #\S/.test(file.lines[placeOfField(file, 'description').endLine - 1] ?? '');
      yield {
        line: placeOfField(file, 'description').line,
        // A long description often implies its occasion.
        ...(trigger ? ADVICE : description.length > 120 ? TASTE : HINT),
        identity: file.path,
        description:
          'The description says what the skill is, but not when to use it, which is what a model chooses by.',
        suggestion: `Add the occasion, as in "${trigger ?? 'Use when …'}"`,
        fix: trigger && isWhole ? editField(file, 'description', append) : undefined,
      };
    },
  ),

  markdownRule(
    ['skill'],
    {
      id: 'skills/vague-description',
      ...HINT,
      summary: 'A description names nothing specific',
      explanation: 'Once words such as "helps", "various" and "tasks" are set aside, fewer than two are left.',
      failing: skill({ description: 'Helps with various tasks.' }),
      passing: skill(),
    },
    function* (file) {
      const description = englishDescription(file);
      if (!description || !isVague(description) || hasFieldLike(file, 'when_to_use')) return;
      yield {
        ...placeOfField(file, 'description'),
        description: `${quote(description)} is too vague for a model to tell when the skill fits.`,
        suggestion: 'Name the task, its inputs, and the words that a user would say.',
      };
    },
  ),

  markdownRule(
    ['skill'],
    {
      id: 'skills/too-many-jobs',
      ...TASTE,
      summary: 'A skill has too many jobs',
      explanation: 'Its first sentence lists five or more different actions.',
      failing: skill({ description: 'Builds, tests, lints, documents and translates the project when asked.' }),
      passing: skill(),
    },
    function* (file) {
      const opening = englishDescription(file)?.split(/\.\s/, 1)[0] ?? '';
      const jobs = [...new Set(opening.match(/(?<=^|, |\band |\bor )\w+/g)?.flatMap((word) => verbOf(word) ?? []))];
      if (jobs.length < 5) return;
      yield {
        line: placeOfField(file, 'description').line,
        identity: file.path,
        description: `The skill sets out to ${jobs.join(', ')}. All of it is loaded for any one of these.`,
        suggestion: 'Split it into skills with one job each.',
      };
    },
  ),

  markdownRule(
    ['skill'],
    {
      id: 'skills/unguarded-side-effect',
      ...WARNING,
      fixable: true,
      summary: 'A model may start a skill that deploys, ships or publishes',
      explanation:
        'Judged by the name and the first sentence, so a skill that only mentions such things, or advises on them, is left alone. The fix sets `disable-model-invocation`.',
      failing: claudeSkill(
        { description: 'Deploys the site. Use when asked to go live.' },
        'Run the script.',
        'deploy',
      ),
      passing: claudeSkill(
        { description: 'Lists what to check before you deploy.' },
        'Read the list.',
        'deploy-checklist',
      ),
    },
    function* (file) {
      const level = file.frontmatter?.value && sideEffectOf(file);
      const isSwitchedOn = flagOf(file.fields['disable-model-invocation']) === false;
      // These clients have no such field. A misspelt or malformed one is another rule's finding.
      if (!level || /(?:^|\/)\.(?:codex|gemini|opencode)$/.test(file.home)) return;
      if (hasFieldLike(file, 'disable-model-invocation') && !isSwitchedOn) return;
      const isHidden = flagOf(file.fields['user-invocable']) === false;
      yield {
        line: placeOfField(file, isSwitchedOn ? 'disable-model-invocation' : 'name').line,
        ...level,
        identity: file.path,
        description: 'This skill deploys or publishes, and a model may start it without being asked.',
        suggestion: 'Set `disable-model-invocation: true`, so that only a person can.',
        fix: isSwitchedOn || isHidden ? undefined : addField(file, 'disable-model-invocation: true'),
      };
    },
  ),

  markdownRule(
    ['skill'],
    {
      id: 'skills/not-invocable',
      ...ERROR,
      summary: 'Nobody can invoke a skill',
      explanation: '`disable-model-invocation: true` shuts out the model, and `user-invocable: false` the user.',
      failing: skill({ 'disable-model-invocation': 'true', 'user-invocable': 'false' }),
      passing: skill({ 'user-invocable': 'false' }),
    },
    function* (file) {
      if (!isManual(file) || flagOf(file.fields['user-invocable']) !== false) return;
      yield {
        ...placeOfField(file, 'user-invocable'),
        identity: file.path,
        description: 'Neither the model nor the user may invoke this skill, so it never runs.',
        suggestion: 'Remove `disable-model-invocation` or `user-invocable`.',
      };
    },
  ),
];
