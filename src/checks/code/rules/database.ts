import { plural } from '../../../core/words.ts';
import { sinkUses } from '../flow/sinks.ts';
import { type CodeRule, go, js, py, quote, sampleAt, type TextFile } from '../rule.ts';
import { isMigrationPath, isUndoPath } from '../sql/migrations.ts';
import { createdTables, type Statement, splitStatements, tableName, topLevel } from '../sql/statements.ts';
import type { Node } from '../syntax/node.ts';
import type { Source } from '../syntax/source.ts';
import { isStatementArgument, SQL_SINKS } from './sql-injection.ts';

const migration = sampleAt('migrations/002_orders.sql');

const TARGET =
  /^(?:alter table|drop table|truncate(?: table)?|update|delete from|create (?:unique )?index .*?\bon|vacuum full|cluster) (?:if exists )?(?:only )?([\w.]+)/;

/** The statements that go forward and touch a table that has rows already. */
function onExistingTables({ path, text, newTables }: TextFile): (Statement & { table: string })[] {
  const statements = isUndoPath(path) ? [] : splitStatements(text).filter(({ isDown }) => !isDown);
  const created = new Set(createdTables(statements));
  return statements
    .map((statement) => ({ ...statement, table: tableName(TARGET.exec(statement.words)?.[1] ?? '') }))
    .filter(({ table }) => !created.has(table) && !newTables.has(table));
}

const NOT_POSTGRES =
  /sqlite|mysql|maria|clickhouse|mssql|sqlserver|`\w+`|\bpragma\b|autoincrement|auto_increment|\bengine\s*=/i;

const LOCKS: { action: RegExp; isPostgresOnly: boolean; harm: string; advice: string }[] = [
  {
    action: /^create (?:unique )?index (?!concurrently)(?!.* on only )/,
    isPostgresOnly: true,
    harm: 'Building this index blocks writes to',
    advice: 'Use `CREATE INDEX CONCURRENTLY`, in a migration that runs outside a transaction.',
  },
  {
    action:
      /^alter table .*\b(?:alter (?:column )?\w+ (?:set data )?type (?!text\b|varchar(?:$|,))|modify (?:column )?(?!ttl|setting)\w+ )/,
    isPostgresOnly: false,
    harm: 'Changing the type of a column can rewrite every row, and locks',
    advice: 'Add a new column, fill it in batches, and then switch to it.',
  },
  {
    action: /^alter table .*\balter (?:column )?\w+ set not null/,
    isPostgresOnly: true,
    harm: '`SET NOT NULL` reads every row, and blocks reads and writes of',
    advice: 'First add `CHECK (… IS NOT NULL) NOT VALID` and validate it in a later step.',
  },
  {
    action: /^alter table (?!.*\bnot valid\b).*\badd (?:constraint \w+ )?(?:foreign key|check)\b/,
    isPostgresOnly: true,
    harm: 'Checking this constraint reads every row, and blocks writes to',
    advice: 'Add it as `NOT VALID`, and run `VALIDATE CONSTRAINT` in a later step.',
  },
  {
    action: /^alter table (?!.*\busing index\b).*\badd (?:constraint \w+ )?(?:unique|primary key)\b/,
    isPostgresOnly: true,
    harm: 'Building the index for this constraint blocks reads and writes of',
    advice: 'Build a unique index `CONCURRENTLY`, and add the constraint `USING INDEX`.',
  },
  {
    action:
      /^alter table .*\badd [^,]*(?:\bdefault (?:gen_random_uuid|uuid_generate_v\d|random|clock_timestamp)\(|\b(?:big)?serial\b|\bstored\b)/,
    isPostgresOnly: true,
    harm: 'A column that has a new value for each row rewrites and locks',
    advice: 'Add the column empty, set its default, and fill the old rows in batches.',
  },
  {
    action: /^alter table .*\badd (?!constraint)(?![^,]*\b(?:default|generated|serial|bigserial)\b)[^,]*\bnot null\b/,
    isPostgresOnly: true,
    harm: 'A `NOT NULL` column with no default is refused as soon as there is a row in',
    advice: 'Give it a default, or add it as nullable and fill it first.',
  },
  {
    action: /^(?:vacuum full|cluster) \w/,
    isPostgresOnly: true,
    harm: 'This rewrites and locks',
    advice: 'Do it outside the migrations, at a quiet time.',
  },
];

const MAX_STATEMENT_LENGTH = 4000;

export const lockingMigration: CodeRule = {
  id: 'database/locking-migration',
  severity: 'medium',
  confidence: 'high',
  summary: 'A migration locks or rewrites a table that exists',
  explanation:
    'On a large table the service stands still until it is done. Tables that the same change creates are left alone. SQL is taken for PostgreSQL unless its path or its syntax says otherwise.',
  formats: { sql: /index|alter|vacuum|cluster/i },
  samples: {
    failing: [
      migration('CREATE INDEX orders_user ON orders (user_id);'),
      migration('ALTER TABLE orders ALTER COLUMN total TYPE numeric(12, 2);'),
      migration('ALTER TABLE orders ADD COLUMN note text NOT NULL;'),
    ],
    passing: [
      migration('CREATE INDEX CONCURRENTLY orders_user ON orders (user_id);'),
      migration('CREATE TABLE "orders" (user_id int);', 'CREATE INDEX orders_user ON public.orders (user_id);'),
      migration("ALTER TABLE orders ADD COLUMN note text NOT NULL DEFAULT '';"),
    ],
  },

  *findInText(file) {
    if (!isMigrationPath(file.path)) return;
    const isPostgres = !NOT_POSTGRES.test(`${file.path} ${file.text.replace(/--.*|\/\*[\s\S]{0,5000}?\*\//g, '')}`);
    const reported = new Set<string>();
    for (const { words, line, table } of onExistingTables(file)) {
      const outline = topLevel(words).slice(0, MAX_STATEMENT_LENGTH);
      const lock = LOCKS.find(({ action, isPostgresOnly }) => (isPostgres || !isPostgresOnly) && action.test(outline));
      if (!lock || reported.has(lock.harm + table)) continue;
      reported.add(lock.harm + table);
      yield { line, identity: words, description: `${lock.harm} ${quote(table)}.`, suggestion: lock.advice };
    }
  },
};

const DROPS =
  /^(?:drop (?:table|schema|database)|truncate)\b|^alter table .*\bdrop (?!constraint|default|not null|index|key|primary|foreign|check|identity|expression|projection)\w/;
const ORM_DROP =
  /(?:\bop|batch_op)\.drop_(?:table|column)$|migrations\.(?:RemoveField|DeleteModel)$|\.(?:dropTable(?:IfExists)?|dropColumns?|removeColumn)$/;
const LOSS = 'destroys data for good, and code that is still running may still read it.';
const KEEP_DATA = 'Release the code that stops using it first, and make sure that the data is copied or not needed.';

function isInUndo(source: Source, node: Node): boolean {
  return source
    .ancestors(node, source.dialect.functions)
    .some((owner) => /down|rollback|revers|revert|backward/i.test(source.functionName(owner)));
}

/** The constant SQL that a file runs. */
function* embeddedStatements(source: Source): Iterable<{ node: Node; words: string }> {
  for (const { call, value } of sinkUses(source, SQL_SINKS)) {
    const sql = isStatementArgument(source, call.args, value) ? source.stringOf(value) : undefined;
    if (!sql || isInUndo(source, call.node)) continue;
    for (const { words } of splitStatements(sql.replace(/\\[nt]/g, ' '))) yield { node: call.node, words };
  }
}

export const destructiveMigration: CodeRule = {
  id: 'database/destructive-migration',
  severity: 'medium',
  confidence: 'high',
  summary: 'A migration drops a table or a column',
  explanation:
    'Covers SQL, Alembic, Django, Knex, Sequelize and TypeORM. The undoing half of a migration, and a table whose rows were copied first, are left alone.',
  formats: { sql: /drop|truncate/i },
  languages: {
    javascript: /drop|removeColumn|truncate/i,
    python: /drop|RemoveField|DeleteModel|truncate/i,
    go: /drop|truncate/i,
  },
  samples: {
    failing: [
      migration('ALTER TABLE orders DROP COLUMN note;'),
      sampleAt('migrations/002_orders.py')('def upgrade():', '    op.drop_column("orders", "note")'),
      sampleAt('migrations/002_orders.js')("exports.up = (knex) => knex.schema.dropTable('orders');"),
      sampleAt('migrations/002_orders.go')('package migrations', 'func up() { db.Exec("DROP TABLE orders") }'),
    ],
    passing: [
      migration(
        '-- +goose Up',
        'ALTER TABLE orders ADD COLUMN note text;',
        '-- +goose Down',
        'ALTER TABLE orders DROP COLUMN note;',
      ),
      migration('INSERT INTO new_orders SELECT * FROM orders;', 'DROP TABLE orders;'),
      sampleAt('migrations/002_orders.py')('def downgrade():', '    op.drop_column("orders", "note")'),
      sampleAt('migrations/002_orders.js')("exports.down = (knex) => knex.schema.dropTable('orders');"),
      sampleAt('migrations/002_orders.go')('package migrations', 'func down() { db.Exec("DROP TABLE orders") }'),
    ],
  },

  *findInText(file) {
    if (!isMigrationPath(file.path)) return;
    const all = splitStatements(file.text).map(({ words }) => words);
    const copied = new Set(
      all
        .flatMap((words) => (/^(?:insert|create table)/.test(words) ? (words.match(/(?<=\bfrom )[\w.]+/g) ?? []) : []))
        .map(tableName),
    );
    const reported = new Set<string>();
    for (const { words, line, table } of onExistingTables(file)) {
      const isScratch =
        words.startsWith('drop table') &&
        (copied.has(table) || /(?:^|_)(?:temp|tmp|old|new|backup)(?:_|$)/.test(table));
      if (isScratch || reported.has(table) || !DROPS.test(words.slice(0, MAX_STATEMENT_LENGTH))) continue;
      reported.add(table);
      yield { line, identity: words, description: `${quote(words)} ${LOSS}`, suggestion: KEEP_DATA };
    }
  },

  *find(source) {
    if (!isMigrationPath(source.path)) return;
    const calls = source
      .calls(/drop|remove|delete/i)
      .filter(({ node, callee }) => ORM_DROP.test(callee.text) && !isInUndo(source, node));
    const statements = [...embeddedStatements(source)].filter(({ words }) => DROPS.test(words));
    const [first, ...others] = [...calls, ...statements];
    const more = others.length > 0 ? ` The migration has ${plural(others.length, 'more step')} like it.` : '';
    if (first) yield { node: first.node, description: `${quote(first.node)} ${LOSS}${more}`, suggestion: KEEP_DATA };
  },
};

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

export const unboundedWrite: CodeRule = {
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
      migration("UPDATE orders SET status = 'paid';"),
      js("await db.query('UPDATE users SET email = $1', [email]);"),
      py('cursor.execute("DELETE FROM sessions")'),
      go('func logOut() { db.Exec("DELETE FROM sessions") }'),
    ],
    passing: [
      migration("UPDATE orders SET status = 'paid' WHERE paid_at IS NOT NULL;"),
      migration('ALTER TABLE orders ADD COLUMN status text;', "UPDATE orders SET status = 'open';"),
      js("await db.query('UPDATE users SET email = $1 WHERE id = $2', [email, id]);"),
      py('cursor.execute("DELETE FROM sessions" + condition)'),
      go('func clearSessions() { db.Exec("DELETE FROM sessions") }'),
    ],
  },

  *findInText(file) {
    if (/seed|reset|clean|demo/i.test(file.path)) return;
    const statements = onExistingTables(file);
    const added = new Set(
      statements.flatMap(({ words }) => words.match(/(?<=\badd (?:column )?(?:if not exists )?)\w+/g) ?? []),
    );
    for (const { words, line } of statements) {
      if (isUnbounded(words) && !added.has(/ set (\w+)/.exec(words)?.[1] ?? ''))
        yield { line, identity: words, ...everyRow(words) };
    }
  },

  *find(source) {
    if (/seed/i.test(source.path) || isMigrationPath(source.path)) return;
    for (const { node, words } of embeddedStatements(source)) {
      const isMeant = /clear|reset|purge|truncate|wipe|clean|flush|all/i.test(
        source.functionName(source.functionAround(node)),
      );
      if (isUnbounded(words) && !isMeant) yield { node, ...everyRow(words) };
    }
  },
};
