import { readDeclarations } from './declared.ts';
import { matchKeywords } from './keywords.ts';
import { clip, countOf, type IssueText, splitBody, tokens, withPairs } from './text.ts';

/** Terms that are normalised together, so that a long body cannot outweigh the title. */
export interface Block {
  weight: number;
  /** False where each term is a fact that counts the same, however many others there are. */
  isText: boolean;
  counts: Map<string, number>;
}

export interface Features {
  blocks: Block[];
  /** Log odds by role, from keywords alone. Training learns how this repository differs from them. */
  prior: Record<string, number>;
}

/** The weight of the keywords before any training. This and the blocks' weights were set by cross-validation. */
const PRIOR_WEIGHT = 0.4;

/** The term of an issue whose author declared that role. */
export function declarationTerm(role: string): string {
  return `w:${role}`;
}

/** The words of a term from the title or the prose, and nothing for any other term. */
export function wordsOfTerm(term: string): string {
  return /^[tp]:([^^].*)/.exec(term)?.[1] ?? '';
}

export function featuresOf(text: IssueText): Features {
  const issue = clip(text);
  const { prose, headings } = splitBody(issue.body);
  const { scores, matches } = matchKeywords(issue);
  const declared = [...readDeclarations(issue).values()].map(({ role }) => role);
  const title = tokens(issue.title);
  const block = (name: string, weight: number, terms: string[], isText = true): Block => ({
    weight,
    isText,
    counts: countOf(terms.map((term) => `${name}:${term}`)),
  });
  const prior: Record<string, number> = {};
  for (const [role, score] of Object.entries(scores)) prior[role] = PRIOR_WEIGHT * score;
  for (const role of declared) prior[role] = (prior[role] ?? 0) + PRIOR_WEIGHT;
  return {
    prior,
    blocks: [
      block('t', 0.5, withPairs(['^', ...title])),
      block('c', 0.4, title.flatMap(characterGrams)),
      block('b', 1, withPairs(tokens(issue.body.slice(0, 4000)))),
      block('p', 0.5, withPairs(tokens(prose.slice(0, 1500)))),
      block('l', 0.5, templateLines(issue.body)),
      block('w', 0.15, [...matches.map(({ id }) => String(id)), ...declared], false),
      block('s', 0.15, layoutFeatures(issue, prose, headings), false),
    ],
  };
}

/** Four letters at a time, which finds `crash` in `crashes` and `Error` in `TypeError`. */
function characterGrams(word: string): string[] {
  const padded = ` ${word} `;
  return Array.from({ length: Math.max(0, padded.length - 3) }, (_, start) => padded.slice(start, start + 4));
}

/** How each line begins. Those that recur show which template was used, and what was left in it. */
function templateLines(body: string): string[] {
  return body
    .split('\n', 150)
    .map((line) => line.trim().toLowerCase().replace(/\d+/g, '0').slice(0, 40))
    .filter(Boolean);
}

/** Describes an issue's layout, which helps because maintainers and newcomers write differently. */
function layoutFeatures({ title, body }: IssueText, prose: string, headings: string): string[] {
  const magnitude = (count: number): number => Math.round(Math.log2(1 + count));
  const marks = {
    fence: body.includes('```'),
    code: /`[^`\n]+`/.test(body),
    codeInTitle: title.includes('`'),
    image: /!\[|<img/.test(body),
    reference: /#\d{2}|\/(?:issues|pull)\/\d/.test(body),
    permalink: /\/(?:blob|commit)\//.test(body),
    mention: /(?:^|\s)@\w/.test(prose),
    unanswered: body.includes('_No response_'),
    hiddenText: body.includes('<!--'),
    steps: /^ *1\. +\S/m.test(prose),
    firstPerson: /\b(?:I|my)\b/.test(prose),
    lowerCaseI: /\bi\b/.test(prose),
    we: /\bwe\b/i.test(prose),
    lowerCaseTitle: /^[a-z]/.test(title),
    scopedTitle: /^\S+: |^\[/.test(title),
    noHeadings: headings === '',
  };
  return [
    `title ${magnitude(tokens(title).length)}`,
    `prose ${magnitude(tokens(prose).length)}`,
    ...Object.entries(marks).flatMap(([name, isThere]) => (isThere ? [name] : [])),
  ];
}
