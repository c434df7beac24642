import { extensionOf, fileName } from '../../core/paths.ts';

/** TypeScript and JSX count as `javascript`: one set of rules covers them. */
export type Language = 'javascript' | 'python' | 'go';
export type Grammar = 'Tsx' | 'TypeScript' | 'python' | 'go';

// TSX reads plain JavaScript too, and most Flow. Only `.ts` needs its own grammar, for `<T>value` casts.
const GRAMMARS = new Map<string, Grammar>([
  ...['js', 'jsx', 'mjs', 'cjs', 'tsx'].map((extension): [string, Grammar] => [extension, 'Tsx']),
  ...['ts', 'mts', 'cts'].map((extension): [string, Grammar] => [extension, 'TypeScript']),
  ['py', 'python'],
  ['go', 'go'],
]);

export function grammarOf(path: string): Grammar | undefined {
  return GRAMMARS.get(extensionOf(path));
}

export function languageOf(path: string): Language | undefined {
  const grammar = grammarOf(path);
  return grammar === 'Tsx' || grammar === 'TypeScript' ? 'javascript' : grammar;
}

export type Format = 'sql' | 'workflow' | 'dockerfile' | 'shell' | 'json' | 'yaml';

export function formatOf(path: string): Format | undefined {
  const extension = extensionOf(path);
  if (/^\.github\/workflows\/[^/]+\.ya?ml$|(?:^|\/)action\.ya?ml$/i.test(path)) return 'workflow';
  if (extension === 'yml' || extension === 'yaml') return 'yaml';
  if (extension === 'sql' || extension === 'json') return extension;
  if (extension === 'sh' || extension === 'bash') return 'shell';
  const isDockerfile = /^(?:docker|container)file(?:[.-]|$)|\.dockerfile$/i.test(fileName(path));
  return isDockerfile && !grammarOf(path) && !/^(?:mdx?|dockerignore)$/.test(extension) ? 'dockerfile' : undefined;
}

/** Programs that are run by hand or in a build, so they get no untrusted input and nothing waits on them. */
export function isToolingPath(path: string): boolean {
  return /(?:^|\/)(?:scripts?|bin|examples?|bench(?:marks?|marking)?|playgrounds?|evals?|docs?|\.github|management\/commands)\/|\.config\.\w+$/i.test(
    path,
  );
}

const TEST_FILE = /[._-](?:test|spec|e2e|cy)\.\w+$|(?:^|\/)(?:test_[^/]*\.py|tests?\.\w+|conftest\.py)$/i;
const TEST_FOLDER = /(?:^|\/)(?:__)?(?:tests?|specs?|e2e|cypress|testing|test[-_]?utils?|mocks?)(?:__)?\//i;
const FIXTURE_FOLDER = /(?:^|\/)(?:__)?(?:(?:test[-_]?)?fixtures?|test[-_]?data|snapshots?|golden)(?:__)?\//i;
const SAMPLE_FOLDER = /\/(?:samples?|cases|inputs?|expected|_expected|baselines)\//i;

const MINIFIED_LINE_LENGTH = 1000;

/** Whether a tool wrote the code on a few long lines. Nobody edits such code, so findings there are useless. */
export function isMinified(path: string, text: string): boolean {
  return (
    languageOf(path) === 'javascript' &&
    text.length > 10 * MINIFIED_LINE_LENGTH &&
    text.length / text.split('\n').length > MINIFIED_LINE_LENGTH
  );
}

/** Tests, and the helpers and fixtures beside them. */
export function isTestPath(path: string): boolean {
  return TEST_FILE.test(path) || TEST_FOLDER.test(path) || FIXTURE_FOLDER.test(path);
}

/** Input for tests, which is often wrong on purpose. */
export function isFixturePath(path: string): boolean {
  return FIXTURE_FOLDER.test(path) || (TEST_FOLDER.test(path) && SAMPLE_FOLDER.test(path));
}
