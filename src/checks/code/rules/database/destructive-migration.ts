import { plural } from '../../../../core/words.ts';
import {
  type Call,
  type CodeRule,
  defineRule,
  migration,
  quote,
  type Source,
  sampleAt,
  type TextFile,
} from '../../rule.ts';
import { isMigrationPath } from '../../sql/migrations.ts';
import { type Statement, splitStatements, tableName } from '../../sql/statements.ts';
import { embeddedStatements, isInUndo, MAX_STATEMENT_LENGTH, onExistingTables, targetOf } from '../../sql/targets.ts';

const DROPS =
  /^(?:drop (?:table|schema|database)|truncate)\b|^alter table .*\bdrop (?!constraint|default|not null|index|key|primary|foreign|check|identity|expression|projection)\w/;
const ORM_DROP =
  /(?:\bop|batch_op)\.drop_(?:table|column)$|migrations\.(?:RemoveField|DeleteModel)$|\.(?:dropTable(?:IfExists)?|dropColumns?|removeColumn)$/;
const SCRATCH_TABLE = /(?:^|_)(?:temp|tmp|old|new|backup)(?:_|$)/;
const LOSS = 'destroys data for good, and code that is still running may still read it.';
const KEEP_DATA = 'Release the code that stops using it first, and make sure that the data is copied or not needed.';

/** Tells which of a migration's statements lose data, and do not just clear away what it has copied or made. */
function lossTest(statements: readonly Pick<Statement, 'words'>[]): (words: string) => boolean {
  const namesIn = (statement: RegExp, name: RegExp): Set<string> =>
    new Set(statements.flatMap(({ words }) => (statement.test(words) && words.match(name)) || []).map(tableName));
  const copied = namesIn(/^(?:insert|create table)/, /(?<=\bfrom )[\w.]+/g);
  const temporary = namesIn(/^create temp/, /(?<=\btable (?:if not exists )?)(?!if )[\w.]+/g);
  const replaced = namesIn(/^alter table/, /(?<=\brename (?:column )?\w{1,63} to )\w+/g);
  return (words) => {
    const start = words.slice(0, MAX_STATEMENT_LENGTH);
    if (!DROPS.test(start)) return false;
    const table = targetOf(start);
    if (start.startsWith('drop table'))
      return !copied.has(table) && !temporary.has(table) && !SCRATCH_TABLE.test(table);
    return !replaced.has(/^alter table [\w.]+ drop (?:column )?(\w+)$/.exec(start)?.[1] ?? '');
  };
}

/** Tells a drop of a column that is read first and added again after, which is how SQLite alters one. */
function rebuildTest(source: Source): (drop: Call) => boolean {
  const firstRead = new Map<string | undefined, number>();
  const lastUse = new Map<string | undefined, number>();
  for (const { node, callee, args } of source.calls(/./)) {
    for (const column of args.map((value) => source.stringOf(value)).filter(Boolean)) {
      if (callee.text.endsWith('.select')) firstRead.set(column, Math.min(node.end, firstRead.get(column) ?? Infinity));
      if (!isInUndo(source, node)) lastUse.set(column, Math.max(node.start, lastUse.get(column) ?? 0));
    }
  }
  return ({ node, args }) => {
    const column = source.stringOf(args.at(-1));
    return (firstRead.get(column) ?? Infinity) < node.start && (lastUse.get(column) ?? 0) > node.end;
  };
}

function* inSqlFile(file: TextFile) {
  if (!isMigrationPath(file.path)) return;
  const losesData = lossTest(splitStatements(file.text).filter(({ isDown }) => !isDown));
  for (const { words, line, table } of onExistingTables(file)) {
    if (!losesData(words)) continue;
    yield { line, oncePer: table, identity: words, description: `${quote(words)} ${LOSS}`, suggestion: KEEP_DATA };
  }
}

function* inCode(source: Source) {
  if (!isMigrationPath(source.path)) return;
  const isRebuilt = rebuildTest(source);
  const drops = source
    .calls(/drop|remove|delete/i)
    .filter((call) => ORM_DROP.test(call.callee.text) && !isInUndo(source, call.node) && !isRebuilt(call))
    .map(({ node }) => ({ node, words: node.text }));
  const statements = [...embeddedStatements(source)];
  const losesData = lossTest(statements);
  const [first, ...others] = [...drops, ...statements.filter(({ words }) => losesData(words))];
  if (!first) return;
  const more = others.length > 0 ? ` The migration has ${plural(others.length, 'more step')} like it.` : '';
  const { node, words } = first;
  yield { node, identity: words, description: `${quote(words)} ${LOSS}${more}`, suggestion: KEEP_DATA };
}

const pyMigration = sampleAt('migrations/002_orders.py');
const jsMigration = sampleAt('migrations/002_orders.js');
const goMigration = sampleAt('migrations/002_orders.go', 'package migrations');

export const destructiveMigration = defineRule<CodeRule<Source | TextFile>>({
  id: 'database/destructive-migration',
  severity: 'medium',
  confidence: 'high',
  summary: 'A migration drops a table or a column',
  explanation:
    'Covers SQL, Alembic, Django, Knex, Sequelize and TypeORM. The undoing half of a migration, a table whose rows were copied first, and a column that is rebuilt under its own name, are left alone.',
  formats: { sql: /drop|truncate/i },
  languages: {
    javascript: /drop|removeColumn|truncate/i,
    python: /drop|RemoveField|DeleteModel|truncate/i,
    go: /drop|truncate/i,
  },
  samples: {
    failing: [
      migration('ALTER TABLE orders DROP COLUMN note;').failsAt(1),
      pyMigration('def upgrade():', '    op.drop_column("orders", "note")').failsAt(2),
      jsMigration("exports.up = (knex) => knex.schema.dropTable('orders');").failsAt(1),
      goMigration('func up() { db.Exec("DROP TABLE orders") }').failsAt(2),
    ],
    passing: [
      migration(
        '-- +goose Up',
        'ALTER TABLE orders ADD COLUMN note text;',
        '-- +goose Down',
        'ALTER TABLE orders DROP COLUMN note;',
      ),
      migration('INSERT INTO new_orders SELECT * FROM orders;', 'DROP TABLE orders;'),
      migration('UPDATE t SET b = a;', 'ALTER TABLE t DROP COLUMN a;', 'ALTER TABLE t RENAME COLUMN b TO a;'),
      goMigration('func up() { db.Exec("CREATE TEMP TABLE ids (a int); DROP TABLE ids") }'),
      jsMigration(
        'exports.up = async (knex) => {',
        "  const rows = await knex('orders').select('id', 'kind');",
        "  await knex.schema.alterTable('orders', (table) => table.dropColumn('kind'));",
        "  await knex.schema.alterTable('orders', (table) => table.string('kind'));",
        '};',
      ),
      pyMigration('def downgrade():', '    op.drop_column("orders", "note")'),
      jsMigration("exports.down = (knex) => knex.schema.dropTable('orders');"),
      goMigration('func down() { db.Exec("DROP TABLE orders") }'),
    ],
  },

  find: (file) => ('format' in file ? inSqlFile(file) : inCode(file)),
});
