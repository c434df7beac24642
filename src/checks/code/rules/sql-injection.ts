import { Flow, type Input } from '../flow/flow.ts';
import { inputHit, type Sinks, sinkUses } from '../flow/sinks.ts';
import { type CodeRule, go, handler, js, py } from '../rule.ts';
import type { Piece } from '../syntax/dialect.ts';
import type { Node } from '../syntax/node.ts';
import type { Source } from '../syntax/source.ts';
import { templateOf } from './rewrite.ts';
import { withBoundValues } from './sql-fix.ts';

/** Methods that take SQL in some library. Their names are common, so the text must read as SQL too. */
export const SQL_SINKS: Sinks = {
  javascript: [
    {
      name: /\.(?:query|execute|exec|prepare|raw|all|get|run|each|one|oneOrNone|many|any|none|unsafe|\w+Raw|\$\w+RawUnsafe|where|andWhere|orWhere|literal)$|(?:^|[.?])(?:query|runQuery|executeQuery)$/,
      args: [0, 'text', 'sql'],
    },
  ],
  python: [
    {
      name: /\.(?:execute(?:many|script)?|exec_driver_sql|raw|RawSQL|read_sql(?:_query)?|fetch(?:row|val|_all|_one)?|query)$/,
      args: [0, 'sql', 'query'],
    },
  ],
  go: [
    { name: /\.(?:Query|QueryRow|Exec|Prepare|MustExec|Raw|Select|Get|Where|Order)x?(?:Context)?$/, args: [0, 1, 2] },
  ],
};

const MAY_RUN_SQL = {
  javascript:
    /\.(?:query|exec(?:ute)?|literal|\w*(?:raw|where|unsafe))\(|\b(?:select\s[^;]{1,2000}?\sfrom|insert\s+into|delete\s+from|update\s+\S+\s+set|(?:drop|create|alter)\s+table)\s/i,
  python: /execute|raw|sql|fetch|query/i,
  go: /Query|Exec|Prepare|Raw|Select|SELECT|Where|Order/,
};

const STATEMENT =
  /^[\s(]*(?:select\s[\s\S]{0,2000}\bfrom\s|select\s+[\w.]+\(|(?:insert|replace)\s+(?:\w+\s+){0,2}into\s|update\s+\S+\s+set\s|delete\s+from\s|with\s+\w+[\s\S]{0,200}\bas\s*\(|(?:drop|create|alter|truncate)\s+(?:table|database|schema|user|role|index)\s|call\s+\w+\()|\bwhere\s+[\w.]+\s*(?:[=<>]|like\b|in\b)/i;
const TAKES_FRAGMENT = /(?:\w+Raw|RawUnsafe|RawSQL|(?:knex|db|sql)(?:\(\))?\.raw|sequelize.*\.literal)$/i;
const TAKES_CONDITION = /where$/i;
const DATABASE_CALL =
  /^(?:pg|mysql2?|sqlite3|better-sqlite3|psycopg2?|pymysql|sql\.(?:DB|Tx|Open))\b|(?:^|[.?@])(?:db|pool|conn|connection|cursor|cur|sequelize|tx)(?:\(\))?\.(?:query|execute|exec)(?:Row)?(?:Context)?$/i;
const VALUE_POSITION = /(?:[=<>]|\b(?:like|limit|offset|order by))\s*['"%]*$|\bvalues\s*\([^)]*$|\bin\s*\('$|'%?$/i;

/** Where the statement is among a Go call's arguments: after a context or a destination, and before the values. */
export function isStatementArgument(source: Source, args: Node[], value: Node): boolean {
  return (
    source.language !== 'go' ||
    value === args.find(({ text }) => !/^&|^(?:c|\w*ctx)$|Context(?:\(\))?$|^context\./i.test(text))
  );
}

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
function parameterAsValue(pieces: Piece[], flow: Flow): Input | undefined {
  let before = '';
  for (const piece of pieces) {
    const input = VALUE_POSITION.test(before.slice(-200)) ? flow.inputIn(piece) : undefined;
    if (input) return input;
    before += typeof piece === 'string' ? piece : '_';
  }
  return undefined;
}

const PG = "import { Pool } from 'pg';\nconst pool = new Pool();";

export const sqlInjection: CodeRule = {
  id: 'security/sql-injection',
  severity: 'high',
  confidence: 'high',
  summary: 'Input is built into a SQL statement',
  explanation:
    'A quote in the value ends the string, and what follows runs as SQL. Request data is `high`. A parameter is `medium`, and is reported only where it stands as a value, not as the name of a table. Bound parameters, tagged templates, numbers and escaped or checked values are safe.',
  fixable: true,
  languages: MAY_RUN_SQL,
  samples: {
    failing: [
      handler.js(PG, "await pool.query('SELECT * FROM users WHERE id = ' + req.params.id);"),
      js(
        'export function find(db, name) {',
        "  let sql = 'SELECT * FROM users';",
        `  if (name) sql += " WHERE name = '" + name + "'";`,
        '  return db.query(sql);',
        '}',
      ),
      handler.py(
        'import sqlite3',
        'name = request.form["name"]',
        `sqlite3.connect("db").execute(f"SELECT * FROM users WHERE name = '{name}'")`,
      ),
      py('def find(cursor, name):', `    cursor.execute("SELECT * FROM users WHERE name = '{}'".format(name))`),
      handler.go(
        'fmt github.com/lib/pq',
        `db.QueryContext(ctx, fmt.Sprintf("SELECT * FROM users WHERE name = '%s'", r.FormValue("name")))`,
      ),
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
    for (const { call, value } of sinkUses(source, SQL_SINKS)) {
      if (!isStatementArgument(source, call.args, value) || source.shapeOf(source.valueBehind(value)).is === 'record')
        continue;
      const flow = new Flow(source, 'sql', call.node);
      const inputs = readings(source, value).map((pieces) => {
        const { text } = templateOf(pieces);
        const isSql =
          STATEMENT.test(text) ||
          TAKES_FRAGMENT.test(call.name) ||
          (TAKES_CONDITION.test(call.name) && /[=<>]|\blike\b/i.test(text));
        const input = isSql || DATABASE_CALL.test(call.name) ? flow.inputIn(value) : undefined;
        return input?.origin === 'parameter' ? (isSql ? parameterAsValue(pieces, flow) : undefined) : input;
      });
      const input = inputs.find((found) => found !== undefined);
      if (!input) continue;
      const harm =
        'is built into a SQL statement, so a crafted value can read or change any data that the connection can.';
      const advice = 'Pass the value as a bound parameter. Choose names of columns and tables from a fixed list.';
      yield { ...inputHit(call.node, input, harm, advice), edits: withBoundValues(source, call, value) };
    }
  },
};
