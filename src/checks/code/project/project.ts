import type { Change } from '../../../core/change.ts';
import { chunks } from '../../../core/collections.ts';
import { MAX_FILE_BYTES } from '../../../core/limits.ts';
import { decodeText } from '../../../core/text.ts';
import { nameFiles } from '../../../core/words.ts';
import { reportCap } from '../../caps.ts';
import { isFixturePath, languageOf } from '../languages.ts';
import type { Source } from '../syntax/source.ts';
import type { Import } from './imports.ts';
import { Resolver } from './resolver.ts';

/** JavaScript and Python. In Go the compiler refuses both a cycle and a missing name. */
export function isModule(path: string): boolean {
  const language = languageOf(path);
  return (
    (language === 'javascript' || language === 'python') &&
    !isFixturePath(path) &&
    !/(?:^|\/)(?:node_modules|vendor|dist)\//.test(path)
  );
}

/** Also resolves to deleted and renamed files, because imports of those are the ones that break. */
export async function resolverFor(change: Change): Promise<Resolver> {
  const oldPaths = change.files.flatMap(({ basePath }) => basePath ?? []);
  return new Resolver([...(await change.head.paths()), ...oldPaths], change.head);
}

// Each request starts git twice, so a search of the repository asks for many files at once, and first for small ones.
const FILES_PER_REQUEST = 512;
const SMALL_MODULE_BYTES = 128 * 1024;

/** The text of each module, for a search by `rule`. */
export async function* moduleTexts(
  { head }: Change,
  paths: readonly string[],
  rule: string,
): AsyncGenerator<[string, string]> {
  const tooLarge: string[] = [];
  for (const batch of chunks(paths, FILES_PER_REQUEST)) {
    const files = await head.files(batch, SMALL_MODULE_BYTES);
    for (const path of batch) {
      const file = files.get(path);
      if (!file) continue;
      if (file.size > MAX_FILE_BYTES) tooLarge.push(path);
      else yield [path, file.size > SMALL_MODULE_BYTES ? ((await head.text(path)) ?? '') : decodeText(file.bytes).text];
    }
  }
  if (tooLarge.length > 0) reportCap(rule, `The imports of files over 1 MB were not read: ${nameFiles(tooLarge)}.`);
}

/** Whether a scanned import is code, and not part of a string or a comment. */
export function isRealImport(source: Source, { offset }: Import): boolean {
  const kinds =
    source.language === 'python'
      ? 'import_statement import_from_statement'
      : 'import_statement export_statement lexical_declaration variable_declaration';
  const statement = source.all(kinds).find(({ start }) => start === offset);
  // An import in a `try` is allowed to fail.
  return !!statement && !source.enclosing(statement, 'try_statement');
}
