import { reviewedFiles } from '../../../../core/change.ts';
import { formatOf, isTestPath, languageOf } from '../../languages.ts';
import { type CodeRule, defineRule, type WholeChange } from '../../rule.ts';
import { isUndoPath, isVersionedMigration } from '../../sql/migrations.ts';
import { embeddedStatements, isInUndo } from '../../sql/targets.ts';
import { Source } from '../../syntax/source.ts';

const SCHEMA_CALL =
  /(?:^|\.)(?:op|batch_op|migrations|schema|queryInterface|queryRunner|pgm)\s*\.(?!RunPython|execute|query|get_|bulk)\w+$/;
const SCHEMA_STATEMENT = /^(?:alter|create (?!temp))/;

/** A migration's text without its comments, layout and imports, which do not change what it does. */
function normalized(path: string, text: string): string {
  if (formatOf(path) === 'sql') {
    const [forward = ''] = text.split(/^--\s*(?:\+goose|\+migrate|migrate:)\s*down/im, 1);
    return forward.replace(
      /('[^']*')|--.*|\/\*[\s\S]*?(?:\*\/|$)|[\s;]+|(\w+)/g,
      (_, string, word = '') => string ?? word.toLowerCase(),
    );
  }
  const code = text.replace(
    /^\s*(?:#|\/\/).*|\s(?:#|\/\/) .*|^(?:from [\w.]+ )?import (?:\([^)]*\)|.*)|^"""[\s\S]*?"""/gm,
    '',
  );
  // Django's `verbose_name` and `help_text` do not change the database.
  return code
    .replace(/\b(?:verbose_name|help_text)=(?:"[^"\n]*"|'[^'\n]*')/g, '')
    .replace(/^(\w+):[^=\n]+=/gm, '$1=')
    .replace(/[\s'"`,;()]/g, '');
}

/** The steps of a migration in code that change the schema. Edits to its other code matter less. */
function schemaStepsOf(path: string, text: string): string {
  if (!languageOf(path)) return text;
  const source = new Source(path, text);
  const calls = source.callsWritten(SCHEMA_CALL).filter(({ node }) => !isInUndo(source, node));
  const statements = [...embeddedStatements(source)].filter(({ words }) => SCHEMA_STATEMENT.test(words));
  return [...calls.map(({ node }) => node.text), ...statements.map(({ words }) => words)].join('\n');
}

const FIRST_MIGRATION = { 'migrations/001_orders.sql': 'CREATE TABLE orders (id int);\n' };
const afterFirst = (files: Record<string, string>) => ({
  base: FIRST_MIGRATION,
  head: { ...FIRST_MIGRATION, ...files },
});

export const editedMigration = defineRule<CodeRule<WholeChange>>({
  id: 'database/edited-migration',
  severity: 'medium',
  confidence: 'high',
  summary: 'A migration that is already on the base branch was edited',
  explanation:
    'Databases that have run it never get the edit. Changes to comments, layout and imports are left alone, and in a migration written as code, one that leaves its schema steps alone is `low`.',
  samples: {
    failing: [
      { ...afterFirst({ 'migrations/001_orders.sql': 'CREATE TABLE orders (id int, note text);\n' }), line: 1 },
    ],
    passing: [
      afterFirst({ 'migrations/002_note.sql': 'ALTER TABLE orders ADD note text;\n' }),
      afterFirst({ 'migrations/001_orders.sql': '-- One row for each order.\ncreate table orders (\n  id int\n);\n' }),
    ],
  },

  async find({ change, eachFile }) {
    const files = reviewedFiles(change).filter(
      ({ path, basePath }) => basePath === path && isVersionedMigration(path) && !isTestPath(path) && !isUndoPath(path),
    );
    const found = await eachFile(files, async ({ path, hunks }) => {
      const [base = '', head = ''] = [await change.base.text(path), await change.head.text(path)];
      const differ = (a: string, b: string): boolean => normalized(path, a) !== normalized(path, b);
      if (!differ(base, head)) return [];
      return {
        file: path,
        line: Math.max(1, hunks[0]?.headStart ?? 1),
        identity: path,
        severity: differ(schemaStepsOf(path, base), schemaStepsOf(path, head)) ? 'medium' : 'low',
        description:
          'This migration is already on the base branch. A database that has run it will not run it again, and so will differ from a new one.',
        suggestion: 'Leave it as it was, and make the change in a new migration.',
      } as const;
    });
    return [...found.values()].flat();
  },
});
