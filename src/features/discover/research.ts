import type { Search, Source } from '../../adapters/models/exa.ts';
import { type Change, reviewedFiles } from '../../core/change.ts';
import { groupBy } from '../../core/collections.ts';
import { messageOf } from '../../core/errors.ts';
import { extensionOf } from '../../core/paths.ts';
import { PERSPECTIVES, type Perspective } from './perspectives.ts';

export interface Research {
  perspective: Perspective;
  query: string;
  sources: Source[];
  error?: string;
}

const LANGUAGES = Object.entries({
  TypeScript: 'ts mts cts tsx',
  JavaScript: 'js mjs cjs jsx',
  Python: 'py',
  Go: 'go',
  Rust: 'rs',
  Java: 'java',
  Kotlin: 'kt',
  Ruby: 'rb',
  PHP: 'php',
  Swift: 'swift',
  'C#': 'cs',
  'C and C++': 'c h cc cpp hpp',
  SQL: 'sql',
}).map(([name, extensions]) => ({ name, extensions: extensions.split(' ') }));

/** Searches once for each perspective. Queries are built from our own tables, so no text of the repository is sent. */
export function researchPerspectives(
  target: Change,
  perspectives: readonly Perspective[],
  search: Search,
): Promise<Research[]> {
  const used = reviewedFiles(target).flatMap(
    ({ path }) => LANGUAGES.find(({ extensions }) => extensions.includes(extensionOf(path)))?.name ?? [],
  );
  const languages = [...groupBy(used, (name) => name)]
    .sort(([, a], [, b]) => b.length - a.length)
    .slice(0, 2)
    .map(([name]) => name);

  return Promise.all(
    perspectives.map(async (perspective) => {
      const topics = PERSPECTIVES[perspective].categories.join(', ').replaceAll('-', ' ');
      const query = `${languages.join(' and ') || 'Software'} ${perspective}, common mistakes and current advice: ${topics}`;
      try {
        return { perspective, query, sources: await search(query) };
      } catch (error) {
        return { perspective, query, sources: [], error: messageOf(error) };
      }
    }),
  );
}
