import { lineLocator } from '../../../core/text.ts';
import { languageOf } from '../languages.ts';

export interface Import {
  specifier: string;
  /** The names that it takes from the module, as the module exports them. */
  names: string[];
  /** Whether it loads the module as soon as the importer loads. */
  isEager: boolean;
  offset: number;
  line: number;
}

const SCRIPT_IMPORT =
  /^(?:(import|export)\s+(type\s+)?([\w$\s,*]{0,200}(?:\{[^{}]{0,5000}\})?)\s*from\s*|import\s*|(?:const|let|var)\s+(\{[^{}]{0,5000}\}|[\w$]+)\s*=\s*require\()['"]([^'"\n]+)['"]/gm;
const PYTHON_IMPORT = /^([ \t]*)(?:from\s+([\w.]+)\s+import\s+(\([^()]{0,5000}\)|.*)|import\s+([\w.]+))/gm;

/**
 * The imports of a file, by pattern: following a repository's imports reads hundreds of files, and parsing
 * them all would take seconds. A match can be inside a string, so confirm one before reporting it.
 */
export function scanImports(path: string, text: string): Import[] {
  const lineAt = lineLocator(text);
  const namesIn = (list: string): string[] =>
    list
      .replace(/(?:\/\/|#).*|\/\*[\s\S]*?\*\/|[(){}]/g, '')
      .split(',')
      .map((item) => item.trim())
      .filter(Boolean);
  const exported = (item: string): string => item.replace(/^type\s+/, '').split(/[\s:=]/, 1)[0] ?? '';

  if (languageOf(path) === 'python') {
    return [...text.matchAll(PYTHON_IMPORT)].map(({ 1: indent = '', 2: from, 3: list = '', 4: module = '', index }) => {
      const names = namesIn(list)
        .map(exported)
        .filter((name) => /^\w+$/.test(name));
      const offset = index + indent.length;
      return { specifier: from ?? module, names, isEager: indent === '', offset, line: lineAt(index) };
    });
  }
  return [...text.matchAll(SCRIPT_IMPORT)].map(
    ({ 1: verb, 2: typeOnly, 3: clause = '', 4: required = '', 5: specifier = '', index }) => {
      const items = namesIn(/\{[^{}]*\}/.exec(clause + required)?.[0] ?? '');
      const hasDefault = verb === 'import' && /^[\w$]/.test(clause);
      const isAllTypes = !hasDefault && items.length > 0 && items.every((item) => /^type\s/.test(item));
      const names = [...(hasDefault ? ['default'] : []), ...items.map(exported)];
      return { specifier, names, isEager: !typeOnly && !isAllTypes, offset: index, line: lineAt(index) };
    },
  );
}
