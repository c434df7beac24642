import { type CodeRule, defineRule, go, js, migration, py, quote, type Source, type TextFile } from '../../rule.ts';
import { isMigrationPath } from '../../sql/migrations.ts';
import { topLevel } from '../../sql/statements.ts';
import { embeddedStatements, onExistingTables } from '../../sql/targets.ts';

function isUnbounded(words: string): boolean {
  const outline = topLevel(words);
  return (
    /^(?:update [\w.]+ (?:(?:as )?\w+ )?set |delete from [\w.]+(?:$| (?:as )?\w+$| returning))/.test(outline) &&
    !/\b(?:where|limit|join)\b/.test(outline)
  );
}

const everyRow = (words: string) => ({
  description: `${quote(words)} has no \`WHERE\`, so it ${words.startsWith('delete') ? 'deletes' : 'changes'} every row of the table.`,
  suggestion: 'Add the condition. If every row is meant, say so with `WHERE true`.',
});

function* inSqlFile(file: TextFile) {
  if (/seed|reset|clean|demo/i.test(file.path)) return;
  const statements = onExistingTables(file);
  const added = new Set(
    statements.flatMap(({ words }) => words.match(/(?<=\badd (?:column )?(?:if not exists )?)\w+/g) ?? []),
  );
  for (const { words, line } of statements) {
    if (isUnbounded(words) && !added.has(/ set (\w+)/.exec(words)?.[1] ?? ''))
      yield { line, identity: words, ...everyRow(words) };
  }
}

function* inCode(source: Source) {
  if (/seed/i.test(source.path) || isMigrationPath(source.path)) return;
  for (const { node, words } of embeddedStatements(source)) {
    const isMeant = /clear|reset|purge|truncate|wipe|clean|flush|all/i.test(
      source.functionName(source.functionAround(node)),
    );
    if (isUnbounded(words) && !isMeant) yield { node, ...everyRow(words) };
  }
}

export const missingWhere = defineRule<CodeRule<Source | TextFile>>({
  id: 'database/missing-where',
  severity: 'medium',
  confidence: 'high',
  summary: 'An `UPDATE` or `DELETE` has no `WHERE`',
  explanation:
    'Covers SQL files and constant statements in code. Filling a column that the same file adds, seed data, and a function named for clearing everything are left alone.',
  formats: { sql: /update|delete/i },
  languages: {
    javascript: /update\s|delete\s+from/i,
    python: /update\s|delete\s+from/i,
    go: /update\s|delete\s+from/i,
  },
  samples: {
    failing: [
      migration("UPDATE orders SET status = 'paid';").failsAt(1),
      js("await db.query('UPDATE users SET email = $1', [email]);").failsAt(1),
      py('cursor.execute("DELETE FROM sessions")').failsAt(1),
      go('func logOut() { db.Exec("DELETE FROM sessions") }').failsAt(3),
    ],
    passing: [
      migration("UPDATE orders SET status = 'paid' WHERE paid_at IS NOT NULL;"),
      migration('ALTER TABLE orders ADD COLUMN status text;', "UPDATE orders SET status = 'open';"),
      js("await db.query('UPDATE users SET email = $1 WHERE id = $2', [email, id]);"),
      py('cursor.execute("DELETE FROM sessions" + condition)'),
      go('func clearSessions() { db.Exec("DELETE FROM sessions") }'),
    ],
  },

  find: (file) => ('format' in file ? inSqlFile(file) : inCode(file)),
});
