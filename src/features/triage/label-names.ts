// What a label means, whatever its spelling: `kind/bug`, `Type: Bug`, `C-bug`, `🐛 bug`.
import type { LabelRole } from '../../core/config/triage.ts';

export type Facet = 'type' | 'security' | 'priority' | 'size';

// biome-ignore format: one line for each role
const ROLES: Record<LabelRole, readonly [Facet, RegExp]> = {
  bug: ['type', /^(?:bugs?|defect|bug report|缺陷|错误)$/],
  feature: ['type', /^(?:(?:new )?features?|feat|(?:feature|enhancement) request|enhancements?|improvement|功能|新功能|需求)$/],
  question: ['type', /^(?:questions?|support|usage question|提问|咨询)$/],
  documentation: ['type', /^(?:documentation|docs?|文档)$/],
  security: ['security', /^(?:security|vulnerability|security (?:issue|vulnerability)|安全)$/],
  critical: ['priority', /^(?:p0|0|critical|urgent|critical urgent|blocker|highest)$/],
  high: ['priority', /^(?:p1|1|high|important|important soon)$/],
  medium: ['priority', /^(?:p2|2|medium|normal|moderate|important longterm)$/],
  low: ['priority', /^(?:p3|3|low|minor|backlog)$/],
  small: ['size', /^(?:s|small|low)$/],
  'medium-size': ['size', /^(?:m|medium)$/],
  large: ['size', /^(?:l|large|high)$/],
};

/** Words that name a facet. Rust's single letters count only at the start. */
const FACET_WORDS: readonly [Facet, RegExp][] = [
  ['type', /^(?:issue type|type|kind|category|issue|is|c|t) /],
  ['priority', /^(?:priority|prio|pri|p) | priority$/],
  ['size', /^(?:size|effort|estimate|e) | (?:size|effort)$/],
];

/** These prefixes decide a label's facet even if its value is unknown, as in `kind/cleanup`. */
const OWNS_FACET = /^(?:issue type|type|kind|priority|prio|size|effort|estimate) |^p\d\b| priority$/;

export function labelWords(label: string): string[] {
  const spaced = label
    .normalize('NFKC')
    .replace(/(?<!\w):[a-z_]+:/g, ' ')
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ');
  return spaced.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

export function facetOfRole(role: LabelRole): Facet {
  return ROLES[role][0];
}

/** The role of a value, such as `High`, that is known to be of that facet. */
export function roleInFacet(facet: Facet, value: string): LabelRole | undefined {
  const text = labelWords(value)
    .join(' ')
    .replace(/^(p\d) .*/, '$1');
  return (Object.keys(ROLES) as LabelRole[]).find((role) => ROLES[role][0] === facet && ROLES[role][1].test(text));
}

export function meaningOf(label: string): { facet: Facet; role?: LabelRole } | undefined {
  const text = labelWords(label).join(' ');
  const [named, word = /^$/] = FACET_WORDS.find(([, pattern]) => pattern.test(text)) ?? [];
  const value = text.replace(word, '');
  if (roleInFacet('security', value.replace(/^(?:area|topic|a|i) /, '')))
    return { facet: 'security', role: 'security' };
  // Alone, `high` is a priority and `small` a size, while `1`, `s` and `backlog` could be anything.
  const bare: Facet[] = /^(?:.|backlog|minor|normal)$/.test(value) ? [] : ['type', 'priority', 'size'];
  for (const facet of named ? [named] : bare) {
    const role = roleInFacet(facet, value);
    if (role) return { facet, role };
  }
  return OWNS_FACET.test(text) ? { facet: named ?? 'priority' } : undefined;
}

/** A label by which a repository marks an issue as taken. */
export function isClaimLabel(label: string): boolean {
  return /^(?:(?:status|state|s) )?(?:claimed|in progress|work in progress|wip)$/.test(labelWords(label).join(' '));
}

/** GitHub ignores letter case in the names of labels and accounts. */
export function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}
