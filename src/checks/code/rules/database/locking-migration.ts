import { type CodeRule, defineRule, migration, quote, type TextFile } from '../../rule.ts';
import { isMigrationPath } from '../../sql/migrations.ts';
import { topLevel } from '../../sql/statements.ts';
import { MAX_STATEMENT_LENGTH, onExistingTables } from '../../sql/targets.ts';

const NOT_POSTGRES =
  /sqlite|mysql|maria|clickhouse|mssql|sqlserver|`\w+`|\bpragma\b|autoincrement|auto_increment|\bengine\s*=/i;

const LOCKS: { action: RegExp; isAnyDatabase?: boolean; consequence: string; advice: string }[] = [
  {
    action: /^create (?:unique )?index (?!concurrently)(?!.* on only )/,
    consequence: 'Building this index blocks writes to',
    advice: 'Use `CREATE INDEX CONCURRENTLY`, in a migration that runs outside a transaction.',
  },
  {
    action:
      /^alter table .*\b(?:alter (?:column )?\w+ (?:set data )?type (?!text\b|varchar(?:$|,))|modify (?:column )?(?!ttl|setting)\w+ )/,
    isAnyDatabase: true,
    consequence: 'Changing the type of a column can rewrite every row, and locks',
    advice: 'Add a new column, fill it in batches, and then switch to it.',
  },
  {
    action: /^alter table .*\balter (?:column )?\w+ set not null/,
    consequence: '`SET NOT NULL` reads every row, and blocks reads and writes of',
    advice: 'First add `CHECK (… IS NOT NULL) NOT VALID` and validate it in a later step.',
  },
  {
    action: /^alter table (?!.*\bnot valid\b).*\badd (?:constraint \w+ )?(?:foreign key|check)\b/,
    consequence: 'Checking this constraint reads every row, and blocks writes to',
    advice: 'Add it as `NOT VALID`, and run `VALIDATE CONSTRAINT` in a later step.',
  },
  {
    action: /^alter table (?!.*\busing index\b).*\badd (?:constraint \w+ )?(?:unique|primary key)\b/,
    consequence: 'Building the index for this constraint blocks reads and writes of',
    advice: 'Build a unique index `CONCURRENTLY`, and add the constraint `USING INDEX`.',
  },
  {
    action:
      /^alter table .*\badd [^,]*(?:\bdefault (?:gen_random_uuid|uuid_generate_v\d|random|clock_timestamp)\(|\b(?:big)?serial\b|\bstored\b)/,
    consequence: 'A column that has a new value for each row rewrites and locks',
    advice: 'Add the column empty, set its default, and fill the old rows in batches.',
  },
  {
    action: /^alter table .*\badd (?!constraint)(?![^,]*\b(?:default|generated|serial|bigserial)\b)[^,]*\bnot null\b/,
    consequence: 'A `NOT NULL` column with no default is refused as soon as there is a row in',
    advice: 'Give it a default, or add it as nullable and fill it first.',
  },
  {
    action: /^(?:vacuum full|cluster) \w/,
    consequence: 'This rewrites and locks',
    advice: 'Do it outside the migrations, at a quiet time.',
  },
];

const INDEX = migration('CREATE INDEX orders_user ON orders (user_id);');

export const lockingMigration = defineRule<CodeRule<TextFile>>({
  id: 'database/locking-migration',
  severity: 'medium',
  confidence: 'high',
  summary: 'A migration locks or rewrites a table that exists',
  explanation:
    "On a large table the service stands still until it is done. Tables that the same change creates are left alone. SQL is taken for PostgreSQL unless its path, its syntax or the project's drivers say otherwise.",
  formats: { sql: /index|alter|vacuum|cluster/i },
  samples: {
    failing: [
      INDEX.failsAt(1),
      migration('ALTER TABLE orders ALTER COLUMN total TYPE numeric(12, 2);').failsAt(1),
      migration('ALTER TABLE orders ADD COLUMN note text NOT NULL;').failsAt(1),
      {
        head: { ...INDEX.head, 'requirements.txt': 'aiosqlite\npsycopg\n' },
        file: 'migrations/002_orders.sql',
        line: 1,
      },
    ],
    passing: [
      migration('CREATE INDEX CONCURRENTLY orders_user ON orders (user_id);'),
      migration('CREATE TABLE "orders" (user_id int);', 'CREATE INDEX orders_user ON public.orders (user_id);'),
      migration("ALTER TABLE orders ADD COLUMN note text NOT NULL DEFAULT '';"),
      {
        head: {
          ...INDEX.head,
          'go.mod': 'require github.com/mattn/go-sqlite3 v1.14.0\nrequire github.com/lib/pq v1.10.0 // indirect\n',
        },
      },
    ],
  },

  *find(file) {
    if (!isMigrationPath(file.path)) return;
    const isPostgres =
      file.database.mayBePostgres &&
      !NOT_POSTGRES.test(`${file.path} ${file.text.replace(/--.*|\/\*[\s\S]{0,5000}?\*\//g, '')}`);
    for (const { words, line, table } of onExistingTables(file)) {
      const outline = topLevel(words).slice(0, MAX_STATEMENT_LENGTH);
      const lock = LOCKS.find(({ action, isAnyDatabase }) => (isPostgres || isAnyDatabase) && action.test(outline));
      if (!lock) continue;
      const description = `${lock.consequence} ${quote(table)}.`;
      yield { line, oncePer: description, identity: words, description, suggestion: lock.advice };
    }
  },
});
