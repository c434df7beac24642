// Keywords that indicate an issue's type. They work before any classifier is trained.
import type { IssueType } from '../../core/config/triage.ts';
import { type IssueText, splitBody } from './text.ts';

type Section = 'title' | 'prose' | 'headings' | 'body';

/** The weight is in log odds: 2 makes the type about seven times as likely. */
type KeywordRule = readonly [type: IssueType, section: Section, weight: number, pattern: RegExp];

// biome-ignore format: one line for each rule
const KEYWORD_RULES: readonly KeywordRule[] = [
  ['bug', 'title', 1.8, /\b(?:crash\w*|segfault|segmentation fault|panics?|regression|broken|breaks|hangs?|freez\w+|deadlock|leaks?|flaky|intermittent\w*|overflow|corrupt\w*|race|bug)\b|崩溃|闪退/i],
  ['bug', 'title', 1.2, /\b(?:incorrect\w*|wrong\w*|unexpected\w*|inconsistent\w*|invalid|no longer|ignored|ignores|twice|disappears?|stuck)\b/i],
  ['bug', 'title', 1, /\b(?:fail\w*|throws?|\w*exception|\w*errors?|assertion|(?:does|do|is|are)(?: not|n'?t)|not working|cannot|can'?t|unable)\b|报错|错误|失败|无法|异常/i],
  ['bug', 'headings', 1.5, /\b(?:reproduc\w+|repro|describe the bug|bug description|what happened|(?:actual|current) (?:behaviou?r|result))\b|[复重]现/i],
  ['bug', 'prose', 0.8, /\b(?:steps to reproduce|to reproduce|repro|reproducible|expected(?: behaviou?r| result)?:|actual(?: behaviou?r| result)?:)|[复重]现步骤/i],
  ['bug', 'prose', 0.6, /\b(?:regression|used to work|worked (?:fine )?(?:in|before|with)|no longer|crash\w*|segfault|incorrect\w*|this bug|a bug)\b/i],
  ['bug', 'body', 0.5, /Traceback \(most recent|^ +at \S+ ?\(.*:\d+|Sanitizer|Assertion.{0,200}failed|core dumped|panicked at/m],
  ['feature', 'title', 2.2, /^(?:[\w./-]{1,30}: |\[[^\]]{1,30}\] ?)?(?:please )?(?:add|allow|support|implement|provide|expose|enable|introduce|improve|make|offer|extend|consider|let)\b/i],
  ['feature', 'title', 1.6, /\b(?:feature request|proposal|rfc|suggestion|support for|(?:ability|option|setting|api|way) to|enhancement)\b|建议|希望|新增|增加|添加/i],
  ['feature', 'title', 1, /^(?:[\w./-]{1,30}: )?(?:use|show|remove|update|upgrade|move|replace|create|include|switch|drop|reduce|rename|deprecate|adopt|explore)\b|\b(?:should|support|new|better)\b/i],
  ['feature', 'headings', 2.8, /\b(?:feature request|(?:solution|feature) you(?:'d| would) like|describe the feature|alternatives|use case|motivation|propos\w+)\b|功能描述|需求/i],
  ['feature', 'prose', 1.8, /(?:\bwould|\bcould|\bmight|'d|\bwill) be (?:\w+ )?(?:nice|great|useful|helpful|good|cool|awesome|better|handy|convenient|beneficial)\b|\b(?:nice to have|feature request|please add|(?:i|we) (?:propose|suggest|wish))\b|希望|建议/i],
  ['feature', 'prose', 0.8, /(?:\bwould|'d) (?:like|love|allow|help|make)\b|\b(?:we (?:should|could|can|need|want)|(?:can|could) we|be able to|this feature|add (?:a|an|support)|there(?: is|'s) no way|currently)\b/i],
  ['question', 'title', 2.6, /\bhow (?:to|do|does|can|should|would|is|are)\b|\bquestions?\b|如何|怎么|怎样|请问/i],
  ['question', 'title', 1.5, /\?|^(?:why|what|where|which|is|are|does|can i|should i)\b|\bhelp\b|吗/i],
  ['question', 'prose', 1.3, /\b(?:how (?:do|can|should|would|could) (?:i|we|you)|my question|(?:a|some) questions?|am i (?:missing|doing)|doing wrong|any (?:ideas?|help|advice|suggestions?)|(?:some|any)(?:one|body) (?:help|know|explain|tell)|please help|help me|i(?: am|'m) new)\b|请问/i],
  ['question', 'prose', 0.6, /\b(?:i(?: am|'m| was) (?:trying|using|wondering)|i(?: have|'ve)? tried|i want to|i (?:don'?t|do not) (?:know|understand)|is (?:there|it possible))\b/i],
  ['question', 'prose', 0.4, /\b(?:thanks?|hi|hello|appreciated?)\b/i],
  ['question', 'prose', 0.3, /\?/],
  ['documentation', 'title', 2.8, /\b(?:docs?|documentation|undocumented|readme|docstrings?|javadoc)\b|^document\b|文档/i],
  ['documentation', 'title', 1.6, /\b(?:typos?|misspel\w+|(?:broken|dead) links?|tutorial|clarify|outdated)\b/i],
  ['documentation', 'headings', 2.5, /\b(?:documentation|docs?) (?:issue|link|page|problem)\b/i],
];

/** The scores before any keyword matches, in log odds. Most issues are bugs, and few are about documentation. */
const BASE: Record<IssueType, number> = { bug: 0.2, feature: 0, question: -0.2, documentation: -1.2 };

export interface KeywordMatches {
  scores: Record<IssueType, number>;
  /** The rules that matched. `id` names one for the classifier. */
  matches: { id: number; type: IssueType; quote: string }[];
}

/** `issue` is clipped already. */
export function matchKeywords(issue: IssueText): KeywordMatches {
  const sections = { ...issue, ...splitBody(issue.body) };
  const result: KeywordMatches = { scores: { ...BASE }, matches: [] };
  for (const [id, [type, section, weight, pattern]] of KEYWORD_RULES.entries()) {
    const quote = pattern.exec(sections[section])?.[0];
    if (quote === undefined) continue;
    result.scores[type] += weight;
    result.matches.push({ id, type, quote: quote.trim().slice(0, 40) });
  }
  return result;
}

const VULNERABILITY =
  /\b(?:CVE-\d{4}-\d{4,}|GHSA(?:-\w{4}){3}|(?:sql|command|shell|template) injection|remote code execution|(?:path|directory) traversal|prototype pollution|privilege escalation|auth\w* bypass|cross-site scripting|security (?:vulnerabilit\w+|hole|flaw))\b|安全漏洞/i;
/** These count only in a title, because bodies mention them in passing and in the output of `npm install`. */
const VULNERABILITY_IN_TITLE =
  /\b(?:vulnerab\w+|xss|ssrf|rce|redos|xxe|csrf (?:attack|bypass)|security (?:issue|bug|risk))\b|漏洞/i;
const NEGATION = /\b(?:not|no|isn't|without)\b[^.\n]{0,30}$/i;

/** Returns the words by which an issue reports a vulnerability, if it does. */
export function securityKeyword({ title, body }: IssueText): string | undefined {
  const { prose } = splitBody(body);
  const sections = [VULNERABILITY.exec(title), VULNERABILITY_IN_TITLE.exec(title), VULNERABILITY.exec(prose)];
  return sections.find((match) => match && !NEGATION.test(match.input.slice(0, match.index).slice(-50)))?.[0];
}
