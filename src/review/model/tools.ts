import { posix } from 'node:path';
import * as z from 'zod';
import type { ModelTool } from '../../adapters/models/model.ts';
import { holdsSecrets, maskSecrets } from '../../checks/secrets/mask.ts';
import type { Change } from '../../core/change.ts';
import { pathClassifier } from '../../core/classify.ts';
import { NO_FILES, Snapshot } from '../../core/snapshot.ts';
import { plural } from '../../core/words.ts';
import { numbered } from './excerpt.ts';
import { untrusted } from './prompts.ts';
import { searchFiles } from './search.ts';
import { MAX_TEXT_BYTES, TextIndex, textOf } from './text-index.ts';

export const MAX_STEPS = 6;

const DEFAULT_LINES = 200;
const MAX_READ_LENGTH = 12_000;
const MAX_CONTEXT = 10;

// Every request pays for these schemas, so they have next to no descriptions.
const atBase = z.boolean().optional().describe('Before the change');
const readInput = z.object({
  path: z.string(),
  line: z.number().optional(),
  endLine: z.number().optional(),
  base: atBase,
});
const searchInput = z.object({
  text: z.string().min(2),
  path: z.string().optional().describe('Folder or file'),
  context: z.number().optional().describe('Lines around'),
  skip: z.number().optional(),
  base: atBase,
});

/** A model's only reach: reading and searching what git lists in `head` and in the change's base, with secrets masked. */
export function readOnlyTools(
  head: Snapshot,
  ignore: readonly string[],
  change: Pick<Change, 'base' | 'files'> = { base: new Snapshot(NO_FILES), files: [] },
): Record<string, ModelTool> {
  const classify = pathClassifier(ignore, '');
  const isPrivate = (path: string): boolean => classify(path) === 'ignored' || holdsSecrets(path);
  // A file is out of reach under its old name too.
  const withheld = new Set(
    change.files.flatMap(({ path, basePath = path, exclusion }) =>
      exclusion === 'filtered' || isPrivate(path) ? [path, basePath] : [],
    ),
  );
  const isAllowed = (path: string): boolean => !withheld.has(path) && !isPrivate(path);
  const sideOf = (files: Snapshot) => {
    let listing: Promise<{ all: string[]; allowed: Set<string> }> | undefined;
    const list = async () => {
      const all = await files.paths();
      const allowed = all.filter(isAllowed);
      // Matches in the project's own code come before those in vendored and generated files.
      const foreign = new Set(allowed.filter((path) => classify(path)));
      return { all, allowed: new Set([...allowed.filter((path) => !foreign.has(path)), ...foreign]) };
    };
    return { files, index: new TextIndex(files), list: () => (listing ??= list()) };
  };
  const sides = { head: sideOf(head), base: sideOf(change.base) };
  const pathAt = (typed: string, base: boolean): string => {
    const path = posix.join('.', typed).replace(/^\.\/?$|\/$/, '');
    return (base && change.files.find((file) => file.path === path)?.basePath) || path;
  };

  const readFile: ModelTool<z.infer<typeof readInput>> = {
    description: 'Reads lines of a file.',
    input: readInput,
    async run({ path: typed, line = 1, endLine, base = false }) {
      const { files, list } = base ? sides.base : sides.head;
      const path = pathAt(typed, base);
      // The listing leaves out `.git` and whatever git ignores, which a work tree has on disk.
      if (!(await list()).allowed.has(path)) return 'There is no such readable file.';
      const file = (await files.files([path], MAX_TEXT_BYTES).catch(() => undefined))?.get(path);
      const text = file && textOf(path, file);
      if (!file || text === undefined) return 'The file exists, but cannot be read as text.';
      if (file.size > MAX_TEXT_BYTES) return 'The file is too large to read.';

      const lines = (await maskSecrets(text)).replace(/\n$/, '').split('\n');
      const first = Math.max(1, Math.floor(line));
      const last = endLine !== undefined && endLine >= first ? endLine : first + DEFAULT_LINES - 1;
      let excerpt = '';
      let next = first;
      for (; next <= Math.min(last, lines.length) && excerpt.length < MAX_READ_LENGTH; next++)
        excerpt += `${numbered(next, ' ', lines[next - 1] ?? '')}\n`;
      const cut = next <= Math.min(last, lines.length) ? `; cut before line ${next}` : '';
      return untrusted('tool result', `${excerpt}(${plural(lines.length, 'line')} in all${cut})`);
    },
  };

  const search: ModelTool<z.infer<typeof searchInput>> = {
    description: 'Finds lines with an exact text (no regex) in the repository.',
    input: searchInput,
    async run({ text, path: typed = '', context = 0, skip = 0, base = false }) {
      if (/[\r\n]/.test(text)) return 'Nothing was searched: the text must be on one line.';
      const { files, index, list } = base ? sides.base : sides.head;
      const scope = pathAt(typed, base);
      const { all, allowed } = await list();
      const isInScope = (path: string): boolean => !scope || path === scope || path.startsWith(`${scope}/`);
      const paths = [...allowed].filter(isInScope);
      if (paths.length === 0) return 'Nothing was searched: there is no such readable file or folder.';

      const { rows, seen, hasMore, leftOut } = await searchFiles(files, index, paths, {
        text,
        context: Math.min(Math.max(0, Math.floor(context)), MAX_CONTEXT),
        skip: Math.max(0, Math.floor(skip)),
      });
      const hidden = all.filter(isInScope).length - paths.length;
      if (hidden > 0) leftOut.push(plural(hidden, 'ignored or secret file'));
      if (rows.length === 0 && seen > 0) rows.push(`(the matches end at ${seen})`);
      if (rows.length === 0) rows.push(leftOut.length > 0 ? 'No match in the files searched.' : 'No match.');
      if (hasMore) rows.push(`(for more, set skip to ${seen})`);
      if (leftOut.length > 0) rows.push(`Not searched: ${leftOut.join('; ')}.`);
      return untrusted('tool result', rows.join('\n'));
    },
  };
  return { read_file: readFile, search };
}
