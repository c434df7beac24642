import { lineLocator } from '../../../core/text.ts';

export interface Statement {
  /** In lower case, with single spaces, no comments, names unquoted and every string emptied. */
  words: string;
  line: number;
  /** It is in the part of a migration that undoes it. */
  isDown: boolean;
}

// Unclosed forms run to the end of the text, so that nothing is scanned twice.
const TOKEN =
  /--[^\n]*|\/\*[\s\S]*?(?:\*\/|$)|\b[eE]'(?:[^'\\]|\\[\s\S])*'?|'[^']*'?|"[^"]*"?|`[^`]*`?|(\$\w{0,60}\$)[\s\S]*?(?:\1|$)|\w+|\s+|[\s\S]/g;
const DIRECTION = /^--\s*(?:\+goose|\+migrate|migrate:)\s*(up|down)\b/i;

/** Splits SQL of any dialect into statements. The body of a function is a string, and is not looked into. */
export function splitStatements(sql: string): Statement[] {
  const lineAt = lineLocator(sql);
  const statements: Statement[] = [];
  let [words, start, isDown] = [[] as string[], 0, false];
  const finish = (): void => {
    if (words.length > 0) statements.push({ words: words.join('').trim(), line: lineAt(start), isDown });
    words = [];
  };
  for (const { 0: token, 1: dollarTag, index } of sql.matchAll(TOKEN)) {
    const direction = DIRECTION.exec(token)?.[1];
    if (token === ';' || direction) {
      finish();
      if (direction) isDown = direction.toLowerCase() === 'down';
    } else if (/^(?:\s|--|\/\*)/.test(token)) {
      if (words.length > 0 && words.at(-1) !== ' ') words.push(' ');
    } else {
      if (words.length === 0) start = index;
      words.push(
        dollarTag || /^[eE]?'/.test(token) ? "''" : token.replace(/["`]/g, '').replace(/\s/g, '_').toLowerCase(),
      );
    }
  }
  finish();
  return statements;
}

/** A table's name without its schema. */
export function tableName(written: string): string {
  return written.slice(written.lastIndexOf('.') + 1);
}

export function createdTables(statements: readonly Statement[]): string[] {
  const created = /^create (?:(?:temp|temporary|unlogged|materialized) )?(?:table|view) (?:if not exists )?([\w.]+)/;
  return statements.flatMap(({ words, isDown }) =>
    isDown ? [] : (created.exec(words)?.slice(1).map(tableName) ?? []),
  );
}

/** `words` without what stands in brackets. */
export function topLevel(words: string): string {
  let depth = 0;
  return words.replace(/[()]|[^()]+/g, (part) => {
    if (part === '(') return depth++ === 0 ? '(' : '';
    if (part === ')') return --depth === 0 ? ')' : '';
    return depth === 0 ? part : '';
  });
}
