import { type Sinks, sinkUses } from '../flow/sinks.ts';
import type { Node, Source, TextFile } from '../rule.ts';
import { isUndoPath } from './migrations.ts';
import { createdTables, type Statement, splitStatements, tableName } from './statements.ts';

/** How much of a statement the rules read. */
export const MAX_STATEMENT_LENGTH = 4000;

const TARGET =
  /^(?:alter table|drop table|truncate(?: table)?|update|delete from|create (?:unique )?index .*?\bon|vacuum full|cluster) (?:if exists )?(?:only )?([\w.]+)/;

export function targetOf(words: string): string {
  return tableName(TARGET.exec(words)?.[1] ?? '');
}

/** The statements that go forward and touch a table that has rows already. */
export function onExistingTables({ path, text, database }: TextFile): (Statement & { table: string })[] {
  const statements = isUndoPath(path) ? [] : splitStatements(text).filter(({ isDown }) => !isDown);
  const created = new Set(createdTables(statements));
  return statements
    .map((statement) => ({ ...statement, table: targetOf(statement.words) }))
    .filter(({ table }) => !created.has(table) && !database.newTables.has(table));
}

export function isInUndo(source: Source, node: Node): boolean {
  return source
    .ancestors(node, source.dialect.functions)
    .some((owner) => /down|rollback|revers|revert|backward/i.test(source.functionName(owner)));
}

/** Methods that take SQL in some library. Their names are common, so the text must read as SQL too. */
const SQL_SINKS: Sinks = {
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

/** The arguments that may be SQL. In Go that is the first one after a context or a destination. */
export function sqlArguments(source: Source) {
  const isStatement = ({ text }: Node): boolean => !/^&|^(?:c|\w*ctx)$|Context(?:\(\))?$|^context\./i.test(text);
  return [...sinkUses(source, SQL_SINKS)].filter(
    ({ call, value }) => source.language !== 'go' || value === call.args.find(isStatement),
  );
}

/** The constant SQL that a file runs. */
export function* embeddedStatements(source: Source): Iterable<{ node: Node; words: string }> {
  for (const { call, value } of sqlArguments(source)) {
    const sql = source.stringOf(value);
    if (!sql || isInUndo(source, call.node)) continue;
    for (const { words } of splitStatements(sql.replace(/\\[nt]/g, ' '))) yield { node: call.node, words };
  }
}
