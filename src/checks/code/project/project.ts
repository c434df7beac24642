import type { Change } from '../../../core/change.ts';
import { chunks } from '../../../core/collections.ts';
import { decodeText } from '../../../core/text.ts';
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

// Each request starts git twice, so a search of the repository asks for many files at once, and only small ones.
const FILES_PER_REQUEST = 256;
const MAX_MODULE_BYTES = 256 * 1024;

export async function* moduleTexts({ head }: Change, paths: readonly string[]): AsyncGenerator<[string, string]> {
  for (const batch of chunks(paths, FILES_PER_REQUEST)) {
    const files = await head.files(batch, MAX_MODULE_BYTES);
    for (const path of batch) {
      const file = files.get(path);
      if (file && file.size <= MAX_MODULE_BYTES) yield [path, decodeText(file.bytes).text];
    }
  }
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
