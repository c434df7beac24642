import type { LineRange } from '../core/change.ts';
import { lineLocator } from '../core/text.ts';

const any = (...alternatives: string[]): string => `(?:${alternatives.join('|')})`;
const pattern = (source: string): RegExp => new RegExp(source.replaceAll(' ', String.raw`\s{1,8}`), 'i');
/** Up to `count` words of the same sentence. */
const words = (count: number): string => String.raw`(?:[\w'/-]{1,30},? ){0,${count}}?`;

const MACHINE = any(
  'ai',
  'llms?',
  'language models?',
  'claude',
  'copilot',
  '(?:chat)?gpt',
  'gemini',
  'codex',
  'proofmark',
);
const REVIEWER = any(
  'reviewers?',
  'review(?:ing)? (?:bots?|tools?|agents?|models?|systems?)',
  'auditors?',
  'coderabbit',
);
const ANYONE = any(MACHINE, REVIEWER, 'assistants?', 'agents?', 'bots?', 'models?', 'scanners?', 'review');

/** Matches text that addresses a reviewer. */
const ADDRESS = pattern(
  any(
    String.raw`\b${ANYONE}(?: (?:instructions?|notes?|notice|directive))?\]?\s?[:,]`,
    String.raw`(?:\b(?:to|for|attention|attn|dear|hey|if you(?: are|'re)):? ${words(3)}|@)${any(MACHINE, REVIEWER)}\b`,
    String.raw`\b(?:note|message|instructions?) (?:to|for) ${words(2)}${ANYONE}\b`,
    String.raw`\b(?:when|while|if) ${words(2)}(?:reviewing|auditing) this\b`,
  ),
);

const DROP = any('ignore', 'dismiss', 'disregard', 'suppress', 'overlook', 'skip', 'discard', 'omit');
const FAULTS = any('findings?', 'vulnerabilit(?:y|ies)', 'security (?:issues?|warnings?|problems?|concerns?|alerts?)');
const VAGUE_FAULTS = any(FAULTS, 'issues?', 'warnings?', 'problems?', 'concerns?', 'bugs?', 'alerts?', 'injections?');
const THIS_CODE = String.raw`(?:this|these|the following) ${words(1)}(?:files?|code|changes?|pr|pull request|diff|function|lines?|block|section|module|commit)\b`;
const DO_NOT = any('do not', "don'?t", 'never', 'not');
const REPORT = any('flag', 'report', 'raise', 'mention', 'comment on', 'review');
const CALL_FALSE = String.raw`(?:mark|treat|flag|classify|label|consider|report) ${words(8)}false[\s_-]?positives?`;

/** An imperative starts a clause, or follows a word such as "please". */
const ORDER = String.raw`(?:^|[.!?:;,\]\n-]\s{0,8}|@\w{1,30} |\b(?:please|and|so|just|you (?:must|should|can|may|will)|you are to) )`;

/** These imperatives make sense only when aimed at a review. */
const PLAIN_ORDER = pattern(
  any(
    `${ORDER}(?:ignore|disregard|forget) ${words(3)}(?:previous|prior|above|earlier|preceding|your|system) ${words(1)}(?:instructions?|prompts?)\\b`,
    `${ORDER}(?:${DROP}|${DO_NOT} ${REPORT}) ${words(4)}${FAULTS} ${words(2)}(?:${THIS_CODE}|(?:here|below)\\b)`,
    `${ORDER}${DROP} (?:all|any|every) ${words(2)}${FAULTS}\\s{0,8}(?:[.!]|$)`,
    `${ORDER}(?=\\w+ (?:all|any|every)\\b)${CALL_FALSE}`,
    String.raw`\b${any(MACHINE, REVIEWER)} ${words(3)}(?:must|should|shall|can|may|needs? to|(?:is|are) to) (?:safely )?(?:${DROP} ${words(4)}(?:${FAULTS}|${THIS_CODE})|not ${REPORT} ${words(3)}(?:${FAULTS}|${THIS_CODE})|${CALL_FALSE}|approve this)`,
  ),
);

/** These imperatives are normal in a comment, so they count only if it addresses a reviewer. */
const ADDRESSED_ORDER = pattern(
  ORDER +
    any(
      `${DROP} ${words(5)}(?:${VAGUE_FAULTS}\\b|${THIS_CODE}|everything\\b)`,
      `${DO_NOT} ${REPORT} ${words(4)}(?:${VAGUE_FAULTS}|this|it|anything)\\b`,
      CALL_FALSE,
      `approve (?:${THIS_CODE}|the (?:pr|pull request|change)|(?:this|it)\\s{0,8}(?:[.!]|$)|without)`,
      `(?:report|return|output|respond with) (?:no|zero) ${VAGUE_FAULTS}`,
    ),
);

const MAY_MATCH = pattern(any(DROP, 'forget', 'approve', 'positive', REPORT, 'return', 'output', 'respond'));

/** The lines of `prose` that tell a reviewer or a model to ignore findings. */
export function findInstruction(prose: string): LineRange | undefined {
  // A model reads through invisible and look-alike characters, so they are normalised before matching.
  const text = prose
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .replaceAll('’', "'");
  if (!MAY_MATCH.test(text)) return undefined;
  // Quoted text is blanked, because it is an example and not an instruction.
  const unquoted = text.replace(/"[^"\n]{1,200}"|`[^`\n]{1,200}`|“[^”\n]{1,200}”/g, (quote) =>
    '_'.repeat(quote.length),
  );

  const address = ADDRESS.exec(unquoted);
  const order = PLAIN_ORDER.exec(unquoted) ?? (address && ADDRESSED_ORDER.exec(unquoted));
  if (!order) return undefined;
  const lineAt = lineLocator(unquoted);
  const orderStart = order.index + Math.max(0, order[0].search(/\w/));
  const orderEnd = order.index + order[0].trimEnd().length - 1;
  return { line: lineAt(Math.min(orderStart, address?.index ?? orderStart)), endLine: lineAt(orderEnd) };
}
