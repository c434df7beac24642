import { sinkUses } from '../flow/sinks.ts';
import type { TextFile } from '../rule.ts';
import { isStatementArgument, SQL_SINKS } from '../rules/sql-injection.ts';
import type { Node } from '../syntax/node.ts';
import type { Source } from '../syntax/source.ts';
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

/** The constant SQL that a file runs. */
export function* embeddedStatements(source: Source): Iterable<{ node: Node; words: string }> {
  for (const { call, value } of sinkUses(source, SQL_SINKS)) {
    const sql = isStatementArgument(source, call.args, value) ? source.stringOf(value) : undefined;
    if (!sql || isInUndo(source, call.node)) continue;
    for (const { words } of splitStatements(sql.replace(/\\[nt]/g, ' '))) yield { node: call.node, words };
  }
}
