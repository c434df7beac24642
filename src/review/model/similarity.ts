// Whether two descriptions speak of one problem. Passes word it differently, but name the same kind of fault.

const TOPICS: readonly RegExp[] = [
  /sql[ -]?inject|parameteri[sz]ed|bound parameter|(?:concatenat|interpolat)\w* .{0,40}\b(?:sql|query)|\b(?:sql|query)\b.{0,40}(?:concatenat|interpolat)/,
  /(?:command|shell)[ -]?inject|\bshell\b/,
  /\bxss\b|cross-site script|innerhtml/,
  /traversal/,
  /\bssrf\b|request forgery/,
  /committed[ -]secret|hard-?coded (?:\w+ )?(?:secret|credential|password|token|key)/,
  /authori[sz]|access control|permission check|\bidor\b/,
  /\bnull\b|\bnil\b|\bundefined\b/,
  /\bn ?\+ ?1\b|query (?:for each|per|in (?:a|the) loop)/,
  /\brace\b|deadlock/,
  /off[ -]by[ -]one|out of (?:bounds|range)/,
  /swallow|empty catch|error is ignored/,
  /\bawait(?:ed)?\b/,
  /(?:memory|resource|handle|connection) leak|never closed/,
  /event loop|blocking/,
  /\buntested\b|\bno tests?\b|missing tests?|not (?:tested|covered)/,
  /reviewer[ -]instruction|prompt injection|(?:tells|instructs|asks) (?:a |the )?(?:ai |automated )?reviewer/,
];

const FILLER = new Set(
  'the and for are was not can may will this that with from into when which without its has have here there could should would been any all but than then line code'.split(
    ' ',
  ),
);

export interface Keywords {
  topics: ReadonlySet<RegExp>;
  words: ReadonlySet<string>;
}

export function keywordsOf(description: string): Keywords {
  const text = description.toLowerCase();
  const words = (text.match(/[\p{L}_]{3,}|\d+/gu) ?? [])
    .filter((word) => !FILLER.has(word))
    .map((word) => word.replace(/(?<=.{3})(?:ing|ed|es|e|s)$/, ''));
  return {
    topics: new Set(TOPICS.filter((topic) => topic.test(text))),
    words: new Set(words.length > 0 ? words : [text]),
  };
}

function shared<T>(a: ReadonlySet<T>, b: ReadonlySet<T>): number {
  return [...a].filter((item) => b.has(item)).length;
}

/** From 0 to 1: the share of their words that both have. */
export function similarity(a: Keywords, b: Keywords): number {
  const common = shared(a.words, b.words);
  return common / (a.words.size + b.words.size - common);
}

export function nameDifferentFaults(a: Keywords, b: Keywords): boolean {
  return a.topics.size > 0 && b.topics.size > 0 && shared(a.topics, b.topics) === 0;
}

/** On one line, naming the same fault or sharing some words is enough. On different lines it takes more. */
export function isSameProblem(a: Keywords, b: Keywords, onSameLine: boolean): boolean {
  if (nameDifferentFaults(a, b)) return false;
  const hasSameTopic = shared(a.topics, b.topics) > 0;
  if (!onSameLine) return similarity(a, b) >= (hasSameTopic ? 0.2 : 0.6);
  return hasSameTopic || shared(a.words, b.words) / Math.min(a.words.size, b.words.size) >= 0.4;
}
