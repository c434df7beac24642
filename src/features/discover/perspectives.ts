import { UserError } from '../../core/errors.ts';
import { didYouMean } from '../../core/words.ts';

interface Definition {
  /** The first is the default. */
  categories: readonly [string, ...string[]];
  /** What counts as critical, and as high. */
  severityGuide: string;
  issueType: 'bug' | 'enhancement' | 'refactor' | 'test';
}

export const PERSPECTIVES = {
  bug: {
    categories: ['edge-case', 'null-check', 'resource-leak', 'race-condition', 'boundary', 'exception-handling'],
    severityGuide: 'A crash or corrupt data is critical; wrong behaviour is high.',
    issueType: 'bug',
  },
  ux: {
    categories: ['interaction', 'error-message', 'loading-state', 'feedback', 'accessibility', 'consistency'],
    severityGuide: 'What cannot be used is critical; what confuses is high.',
    issueType: 'enhancement',
  },
  test: {
    categories: ['coverage-hole', 'missing-test', 'edge-case-test', 'integration-gap', 'assertion-quality'],
    severityGuide: 'Untested security code is critical; untested core logic is high.',
    issueType: 'test',
  },
  quality: {
    categories: ['code-smell', 'complexity', 'duplication', 'naming', 'documentation', 'readability'],
    severityGuide: 'Code that cannot be maintained is critical; a serious flaw is high.',
    issueType: 'refactor',
  },
  security: {
    categories: ['input-validation', 'injection', 'auth', 'encryption', 'data-exposure', 'access-control'],
    severityGuide: 'Injection or a way round the login is critical; a missing authorisation check is high.',
    issueType: 'bug',
  },
  performance: {
    categories: ['resource', 'n-plus-one', 'memory-usage', 'caching', 'algorithm', 'blocking-operation'],
    severityGuide: 'A leak is critical; a query for each row or a slow algorithm is high.',
    issueType: 'enhancement',
  },
  maintainability: {
    categories: ['coupling', 'cohesion', 'tech-debt', 'extensibility', 'module-boundary', 'interface-design'],
    severityGuide: 'Edits that ripple into unrelated code are critical; blurred boundaries are high.',
    issueType: 'refactor',
  },
  'best-practices': {
    categories: ['convention', 'pattern', 'framework-usage', 'anti-pattern', 'industry-standard'],
    severityGuide: 'An anti-pattern that causes bugs is critical; a broken convention that matters is high.',
    issueType: 'enhancement',
  },
} as const satisfies Record<string, Definition>;

export type Perspective = keyof typeof PERSPECTIVES;
export const PERSPECTIVE_NAMES = Object.keys(PERSPECTIVES) as Perspective[];

const PRESETS = new Map<string, Perspective[]>([
  ['quick', ['bug', 'test', 'quality']],
  ['security', ['security', 'performance']],
  ['full', PERSPECTIVE_NAMES],
]);

/** Names and presets, with commas. `security` is both: here it is the perspective. */
function parsePerspectives(list: string): Perspective[] {
  const named = list.split(',').flatMap((typed) => {
    const name = typed.trim().toLowerCase();
    const found = PERSPECTIVE_NAMES.find((known) => known === name) ?? PRESETS.get(name);
    if (found) return found;
    const hint = didYouMean(name, [...PERSPECTIVE_NAMES, 'quick', 'full']);
    throw new UserError(`There is no perspective "${name}".${hint}`);
  });
  return PERSPECTIVE_NAMES.filter((name) => named.includes(name));
}

/** What `--perspectives` and `--preset` add up to. With neither, all. */
export function choosePerspectives(list: string | undefined, preset: string | undefined): Perspective[] {
  const inPreset = preset === undefined ? [] : PRESETS.get(preset.toLowerCase());
  if (!inPreset) throw new UserError(`There is no preset "${preset}". Valid: ${[...PRESETS.keys()].join(', ')}.`);
  const names = [...inPreset, ...(list === undefined ? [] : [list])];
  return names.length > 0 ? parsePerspectives(names.join()) : PERSPECTIVE_NAMES;
}
