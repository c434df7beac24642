import { pathClassifier } from '../../core/classify.ts';
import { compareText } from '../../core/collections.ts';
import { MAX_FILES } from '../../core/limits.ts';
import { extensionOf, fileName } from '../../core/paths.ts';
import type { Snapshot } from '../../core/snapshot.ts';

const MAX_RESULTS = 3;
const MAX_IDENTIFIERS = 10;
const NOT_CODE = new Set(['', 'md', 'txt', 'rst', 'json', 'jsonl', 'svg', 'png', 'jpg', 'gif', 'ico']);
const COMMON = new Set(
  'the and for not with when from that this but has are src lib app test tests index main error file files'.split(' '),
);

function wordsOf(text: string): Set<string> {
  const spaced = text.replace(/(?<=[a-z])(?=[A-Z])/g, ' ');
  const words = spaced.toLowerCase().match(/[a-z]{3,}/g) ?? [];
  return new Set(words.filter((word) => !COMMON.has(word)).map((word) => word.replace(/(?<=.{3})s$/, '')));
}

/** Ranks files by whether the report names them, they hold its identifiers, or their names share its words. */
export async function likelyFiles(text: string, files: Snapshot, ignore: readonly string[]): Promise<string[]> {
  const classify = pathClassifier([...ignore, '.workflow/'], '');
  const paths = (await files.paths()).filter((path) => !classify(path));
  const tokens = [...new Set(text.replaceAll('\\', '/').match(/[\w./-]+/g) ?? [])].map((token) =>
    token.replace(/\.+$/, ''),
  );
  // Either path may end with the other, because stack traces give absolute paths and people give short ones.
  const names = tokens.filter((token) => /\.[a-z]\w*$/i.test(token));
  const isNamed = (path: string): boolean =>
    names.some((name) => `/${path}`.endsWith(`/${name}`) || name.endsWith(`/${path}`));
  const scores = new Map(paths.filter(isNamed).map((path) => [path, 100]));
  const add = (path: string, points: number): void => void scores.set(path, (scores.get(path) ?? 0) + points);

  const code = paths.filter((path) => !NOT_CODE.has(extensionOf(path)));
  const words = wordsOf(text);
  for (const path of code) {
    const stem = [...wordsOf(fileName(path).replace(/\.\w+$/, ''))];
    const shared = stem.filter((word) => words.has(word)).length;
    if (shared * 2 >= stem.length && shared > 0) add(path, (shared * shared) / stem.length);
  }

  const identifiers = [...new Set(text.match(/\w+/g) ?? [])].filter((word) =>
    /^[a-z].*[A-Z]|[A-Za-z]_[A-Za-z]/.test(word.slice(0, 80)),
  );
  const filesByName = new Map(identifiers.slice(0, MAX_IDENTIFIERS).map((name) => [name, [] as string[]]));
  for await (const [path, content] of files.texts(filesByName.size > 0 ? code.slice(0, MAX_FILES) : [])) {
    for (const [name, containing] of filesByName) if (content.includes(name)) containing.push(path);
  }
  // The points are divided, because a name that occurs in many files is weak evidence for each.
  for (const containing of filesByName.values()) for (const path of containing) add(path, 5 / containing.length);

  return [...scores]
    .filter(([, score]) => score >= 0.5)
    .sort(([a, first], [b, second]) => second - first || a.length - b.length || compareText(a, b))
    .slice(0, MAX_RESULTS)
    .map(([path]) => path);
}
