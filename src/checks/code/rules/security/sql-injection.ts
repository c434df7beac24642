import { withBoundValues } from '../../fixes/sql.ts';
import { type Input, inputTracer } from '../../flow/flow.ts';
import { inputDiagnostic } from '../../flow/sinks.ts';
import { type CodeRule, defineRule, go, handler, js, type Node, py, type Source } from '../../rule.ts';
import { sqlArguments } from '../../sql/targets.ts';
import type { Piece } from '../../syntax/dialect.ts';
import { templateOf } from '../../syntax/template.ts';

const STATEMENT =
  /^[\s(]*(?:select\s[\s\S]{0,2000}\bfrom\s|select\s+[\w.]+\(|(?:insert|replace)\s+(?:\w+\s+){0,2}into\s|update\s+\S+\s+set\s|delete\s+from\s|with\s+\w+[\s\S]{0,200}\bas\s*\(|(?:drop|create|alter|truncate)\s+(?:table|database|schema|user|role|index)\s|call\s+\w+\()|\bwhere\s+[\w.]+\s*(?:[=<>]|like\b|in\b)/i;
const TAKES_FRAGMENT = /(?:\w+Raw|RawUnsafe|RawSQL|(?:knex|db|sql)(?:\(\))?\.raw|sequelize.*\.literal)$/i;
const TAKES_CONDITION = /where$/i;
const DATABASE_CALL =
  /^(?:pg|mysql2?|sqlite3|better-sqlite3|psycopg2?|pymysql|sql\.(?:DB|Tx|Open))\b|(?:^|[.?@])(?:db|pool|conn|connection|cursor|cur|sequelize|tx)(?:\(\))?\.(?:query|execute|exec)(?:Row)?(?:Context)?$/i;
const VALUE_POSITION = /(?:[=<>]|\b(?:like|limit|offset|order by))\s*['"%]*$|\bvalues\s*\([^)]*$|\bin\s*\('$|'%?$/i;

/** Each way that a statement may read: one for every assignment that can reach the call. */
function readings(source: Source, value: Node): Piece[][] {
  const pieces = source.piecesOf(value);
  const [only] = pieces;
  if (pieces.length !== 1 || !only || typeof only === 'string') return [pieces];
  const inner = source.valueBehind(only);
  const shape = source.shapeOf(inner);
  if (shape.is === 'either') return shape.options.map((option) => source.piecesOf(option));
  if (shape.is === 'call') {
    const format = shape.callee.text.endsWith('.format') ? shape.callee.field('object') : undefined;
    if (format && source.language === 'python') return [[...source.piecesOf(format), inner]];
    if (shape.args[0] && /\b(?:text|dedent)$/.test(shape.callee.text)) return [source.piecesOf(shape.args[0])];
  }
  const writes = shape.is === 'name' ? source.variables.reaching(inner.text, inner) : [];
  return writes.length > 1 ? [writes.flatMap((write) => (write.value ? source.piecesOf(write.value) : []))] : [pieces];
}

/** A parameter is often a table's name or a clause that the caller built, so it counts only as a value. */
function parameterAsValue(pieces: Piece[], inputIn: ReturnType<typeof inputTracer>): Input | undefined {
  let before = '';
  for (const piece of pieces) {
    const input = VALUE_POSITION.test(before.slice(-200)) ? inputIn(piece) : undefined;
    if (input) return input;
    before += typeof piece === 'string' ? piece : '_';
  }
  return undefined;
}

const PG = "import { Pool } from 'pg';\nconst pool = new Pool();";

export const sqlInjection = defineRule<CodeRule>({
  id: 'security/sql-injection',
  severity: 'high',
  confidence: 'high',
  summary: 'Input is built into a SQL statement',
  explanation:
    'A quote in the value ends the string, and what follows runs as SQL. Request data is `high`. A parameter is `medium`, and is reported only where it stands as a value, not as the name of a table. Bound parameters, tagged templates, numbers and escaped or checked values are safe.',
  fixable: true,
  languages: {
    javascript:
      /\.(?:query|exec(?:ute)?|literal|\w*(?:raw|where|unsafe))\(|\b(?:select\s[^;]{1,2000}?\sfrom|insert\s+into|delete\s+from|update\s+\S+\s+set|(?:drop|create|alter)\s+table)\s/i,
    python: /execute|raw|sql|fetch|query/i,
    go: /Query|Exec|Prepare|Raw|Select|SELECT|Where|Order/,
  },
  samples: {
    failing: [
      handler
        .js(PG, "await pool.query('SELECT * FROM users WHERE id = ' + req.params.id);")
        .failsAt(4, "  await pool.query('SELECT * FROM users WHERE id = $1', [req.params.id]);"),
      js(
        'export function find(db, name) {',
        "  let sql = 'SELECT * FROM users';",
        `  if (name) sql += " WHERE name = '" + name + "'";`,
        '  return db.query(sql);',
        '}',
      ).failsAt(4),
      handler
        .py(
          'import sqlite3',
          'name = request.form["name"]',
          `sqlite3.connect("db").execute(f"SELECT * FROM users WHERE name = '{name}'")`,
        )
        .failsAt(5, '    sqlite3.connect("db").execute("SELECT * FROM users WHERE name = ?", [name])'),
      py('def find(cursor, name):', `    cursor.execute("SELECT * FROM users WHERE name = '{}'".format(name))`).failsAt(
        2,
      ),
      handler
        .go(
          'fmt github.com/lib/pq',
          `db.QueryContext(ctx, fmt.Sprintf("SELECT * FROM users WHERE name = '%s'", r.FormValue("name")))`,
        )
        .failsAt(7, '\tdb.QueryContext(ctx, "SELECT * FROM users WHERE name = $1", r.FormValue("name"))'),
    ],
    passing: [
      handler.js(PG, "await pool.query('SELECT * FROM users WHERE id = $1', [req.params.id]);"),
      handler.js(PG, "await pool.query('SELECT * FROM users LIMIT ' + parseInt(req.query.limit, 10));"),
      handler.js('', "await cache.get('user:' + req.params.id);"),
      js("export const count = (db, table) => db.query('SELECT count(*) FROM ' + table);"),
      handler.py('', 'cursor.execute("SELECT * FROM users WHERE name = %s", (request.form["name"],))'),
      handler.go('', 'db.Query("SELECT * FROM users WHERE name = $1", r.FormValue("name"))'),
      go('import "fmt"', 'func find(id int) { db.Query(fmt.Sprintf("SELECT * FROM users WHERE id = %d", id)) }'),
    ],
  },

  *find(source) {
    for (const { call, value } of sqlArguments(source)) {
      if (source.shapeOf(source.valueBehind(value)).is === 'record') continue;
      const inputIn = inputTracer(source, 'sql', call.node);
      const inputs = readings(source, value).map((pieces) => {
        const { text } = templateOf(pieces);
        const isSql =
          STATEMENT.test(text) ||
          TAKES_FRAGMENT.test(call.name) ||
          (TAKES_CONDITION.test(call.name) && /[=<>]|\blike\b/i.test(text));
        const input = isSql || DATABASE_CALL.test(call.name) ? inputIn(value) : undefined;
        return input?.origin === 'parameter' ? (isSql ? parameterAsValue(pieces, inputIn) : undefined) : input;
      });
      const input = inputs.find((found) => found !== undefined);
      if (!input) continue;
      const consequence =
        'is built into a SQL statement, so a crafted value can read or change any data that the connection can.';
      const advice = 'Pass the value as a bound parameter. Choose names of columns and tables from a fixed list.';
      yield { ...inputDiagnostic(call.node, input, consequence, advice), edits: withBoundValues(source, call, value) };
    }
  },
});
