import type { Config } from '../../core/config/schema.ts';
import { pathMatcher } from '../../core/globs.ts';
import { extensionOf } from '../../core/paths.ts';
import type { FileKind } from './file-kind.ts';
import { branchView, costView, outlineView, type View } from './views.ts';

/** One reviewer. Its check and its rule are both `model/<name>`. */
export interface Pass {
  name: string;
  focus: string;
  /** The kinds of file that it reads. The default is logic alone. */
  kinds?: readonly FileKind[];
  /** What it is shown of the logic of a large change, if not whole functions. */
  view?: View;
  /** It reads only the paths that give this signal. */
  signal?(path: string): boolean;
  /** It runs only if more files than this changed. */
  moreFilesThan?: number;
}

/** Whole words, so that `feedback.ts` is no database file and `UserController.ts` is a controller. */
function wordsOf(path: string): string[] {
  return path
    .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z]{2})/g, '$1$3 $2$4')
    .toLowerCase()
    .split(/[^a-z\d]+/);
}

function signal(words: string, extensions = ''): (path: string) => boolean {
  const wanted = new Set(words.split(' ').flatMap((word) => (word ? [word, `${word}s`] : [])));
  const endings = new Set(extensions.split(' ').filter(Boolean));
  return (path) => endings.has(extensionOf(path)) || wordsOf(path).some((word) => wanted.has(word));
}

export const BUILT_IN_PASSES: readonly Pass[] = [
  {
    name: 'code-quality',
    focus:
      'logic errors, error handling, data that is shared where it should be copied or is changed after it is handed on, duplication, consistency with the code around it, and ease of upkeep',
    kinds: ['logic', 'docs'],
  },
  {
    name: 'security',
    focus: 'access control, input validation, injection, exposed secrets and unsafe defaults',
    kinds: ['logic', 'version-bump'],
  },
  {
    name: 'performance',
    focus:
      'N+1 queries, blocking calls, waste on hot paths, and leaks of memory, handles, listeners or timers, above all on paths that fail or retry',
    view: costView,
  },
  {
    name: 'test-coverage',
    focus:
      'tests too weak to fail, mocks that do not behave like the real thing, and missing tests. Report gaps in the tests, and never a bug over again as a missing test. A missing test is of low severity',
    kinds: ['logic', 'test'],
    view: branchView,
  },
  {
    name: 'database',
    focus: 'queries, indexes, transactions, the safety of migrations, and data integrity',
    signal: signal(
      'db database migration migrate schema orm sql prisma drizzle sequelize typeorm knex alembic sqlalchemy gorm',
    ),
  },
  {
    name: 'architecture',
    focus: 'module boundaries, the direction of dependencies, and coupling',
    moreFilesThan: 20,
    view: outlineView,
  },
  {
    name: 'api',
    focus: 'API conventions, errors and status codes, paging, and compatibility between versions',
    signal: signal('api route router controller handler endpoint openapi'),
  },
  {
    name: 'frontend',
    focus: 'components, state, accessibility and rendering',
    signal: signal('', 'tsx jsx vue svelte'),
  },
  {
    name: 'backend',
    focus: 'service boundaries, concurrency, idempotency and background jobs',
    signal: signal('server backend service domain'),
  },
  {
    name: 'devops',
    focus: 'the safety of pipelines, the handling of secrets, and deployment config',
    signal: (path) => /(?:^|\/)\.github\/workflows\//i.test(path) || isInfrastructure(path),
  },
];

const isInfrastructure = signal(
  'dockerfile containerfile docker k8s kubernetes helm terraform jenkinsfile circleci',
  'tf tfvars',
);

export function passId({ name }: Pick<Pass, 'name'>): string {
  return `model/${name}`;
}

export function allPasses(config: Config): Pass[] {
  const own = config.passes.map(
    ({ name, focus, paths }): Pass => ({
      name,
      focus,
      kinds: ['logic', 'test', 'version-bump', 'docs'],
      signal: paths && pathMatcher(paths),
    }),
  );
  return [...new Map([...BUILT_IN_PASSES, ...own].map((pass) => [pass.name, pass])).values()];
}

/** The passes that need a file. If all of those are switched off, the first that runs reads it in their place. */
export function readersOf(path: string, kind: FileKind, passes: readonly Pass[], isTrusted: boolean): Pass[] {
  const readers = passes.filter(({ name, kinds = ['logic'], signal }) => {
    // Tests run with the secrets of a pipeline or on a maintainer's machine.
    const isStrangersTest = name === 'security' && kind === 'test' && !isTrusted;
    return (kinds.includes(kind) || isStrangersTest) && (signal?.(path) ?? true);
  });
  const standIn = passes.find(({ signal }) => !signal) ?? passes[0];
  return readers.length === 0 && standIn ? [standIn] : readers;
}

export const NO_FILE_OF_ITS_KIND = 'no file of its kind changed';

/** Why a pass does not apply to a change of these files. */
export function passSkipReason(pass: Pass, paths: readonly string[], config: Config): string | undefined {
  if (config.checks.model === false || config.checks[passId(pass)] === false) return 'switched off in the config';
  if (paths.length === 0) return 'no source file changed';
  if (pass.moreFilesThan && paths.length <= pass.moreFilesThan)
    return `no more than ${pass.moreFilesThan} files changed`;
  return pass.signal && !paths.some(pass.signal) ? NO_FILE_OF_ITS_KIND : undefined;
}
