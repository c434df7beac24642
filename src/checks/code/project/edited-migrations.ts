import type { Change } from '../../../core/change.ts';
import type { CheckContext } from '../../../core/check.ts';
import type { Diagnostic } from '../../../core/finding.ts';
import { createDiagnostic } from '../../../core/rule.ts';
import { formatOf, isTestPath, languageOf } from '../languages.ts';
import { editedMigration } from '../rules/project.ts';
import { isUndoPath, isVersionedMigration } from '../sql/migrations.ts';
import { embeddedStatements, isInUndo } from '../sql/targets.ts';
import { sourceOf } from './project.ts';

const SCHEMA_CALL =
  /(?:^|\.)(?:op|batch_op|migrations|schema|queryInterface|queryRunner|pgm)\s*\.(?!RunPython|execute|query|get_|bulk)\w+$/;
const SCHEMA_STATEMENT = /^(?:alter|create (?!temp))/;

/** What a migration does, without what a formatter, a linter or a comment changes. */
function substanceOf(path: string, text: string): string {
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
  // Django's labels for people never reach the database.
  return code
    .replace(/\b(?:verbose_name|help_text)=(?:"[^"\n]*"|'[^'\n]*')/g, '')
    .replace(/^(\w+):[^=\n]+=/gm, '$1=')
    .replace(/[\s'"`,;()]/g, '');
}

/** What a migration in code does to the schema. The rest of it follows the program's own changes, or mends data. */
function schemaStepsOf(path: string, text: string): string {
  if (!languageOf(path)) return text;
  const source = sourceOf(path, text);
  const calls = source.callsWritten(SCHEMA_CALL).filter(({ node }) => !isInUndo(source, node));
  const statements = [...embeddedStatements(source)].filter(({ words }) => SCHEMA_STATEMENT.test(words));
  return [...calls.map(({ node }) => node.text), ...statements.map(({ words }) => words)].join('\n');
}

export async function findEditedMigrations(change: Change, context: CheckContext): Promise<Diagnostic[]> {
  const files = change.files.filter(
    ({ path, basePath, status, exclusion, hunks }) =>
      !exclusion &&
      status !== 'deleted' &&
      hunks.length > 0 &&
      basePath === path &&
      isVersionedMigration(path) &&
      !isTestPath(path) &&
      !isUndoPath(path),
  );
  const found = await context.eachFile(files, async ({ path, hunks }) => {
    const [base = '', head = ''] = [await change.base.text(path), await change.head.text(path)];
    const differ = (a: string, b: string): boolean => substanceOf(path, a) !== substanceOf(path, b);
    if (!differ(base, head)) return [];
    return createDiagnostic(editedMigration, {
      file: path,
      line: Math.max(1, hunks[0]?.headStart ?? 1),
      identity: path,
      severity: differ(schemaStepsOf(path, base), schemaStepsOf(path, head)) ? 'medium' : 'low',
      description:
        'This migration is already on the base branch. A database that has run it will not run it again, and so will differ from a new one.',
      suggestion: 'Leave it as it was, and make the change in a new migration.',
    });
  });
  return [...found.values()].flat();
}
