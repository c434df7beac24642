import { uniqueBy } from '../../core/collections.ts';
import type { Diagnostic, Fix } from '../../core/finding.ts';
import { createDiagnostic, type DiagnosticInit, type RuleMeta } from '../../core/rule.ts';
import { formatOf, isFixturePath, isTestPath, languageOf } from './languages.ts';
import type { CodeRule, Edit, Location, TextFile } from './rule.ts';
import type { Database } from './sql/database.ts';
import { parseCached } from './syntax/cache.ts';
import type { Node } from './syntax/node.ts';
import { Source } from './syntax/source.ts';

const MAX_LINES_SHOWN = 6;

/** What `rules` find in one version of a file. */
export async function inspectCode(
  text: string,
  path: string,
  rules: CodeRule<Source | TextFile>[],
  database: Database,
) {
  if (isFixturePath(path)) return [];
  const [language, format] = [languageOf(path), formatOf(path)];
  const kind = isTestPath(path) ? 'tests' : 'source';
  const relevant = rules.filter(({ files = 'source', languages, formats }) => {
    const quickTest = language ? languages?.[language] : format && formats?.[format];
    return (files === 'all' || files === kind) && quickTest?.test(text);
  });
  if (relevant.length === 0) return [];

  const file = format ? { path, text, format, database } : parseCached(path, text);
  const diagnostics: Diagnostic[] = [];
  for (const rule of relevant) {
    for (const found of uniqueBy(
      await rule.find(file),
      (init) => init.oncePer ?? ('node' in init ? init.node : init),
    )) {
      // The tree of code that the grammar could not read is a guess, which only a security rule may act on.
      const isUnparsed = 'node' in found && file instanceof Source && isNearSyntaxError(file, found.node);
      if (!isUnparsed || rule.id.startsWith('security/')) diagnostics.push(diagnosticOf(rule, found, file));
    }
  }
  return diagnostics;
}

function isNearSyntaxError(source: Source, node: Node): boolean {
  return !!source.enclosing(node, 'ERROR') || source.within(source.functionAround(node) ?? node, 'ERROR').length > 0;
}

export function diagnosticOf(
  rule: Pick<RuleMeta, 'id' | 'severity' | 'confidence'>,
  { oncePer, ...init }: DiagnosticInit<Location>,
  { path, text }: Source | TextFile,
): Diagnostic {
  if (!('node' in init)) return createDiagnostic(rule, { ...init, file: path });
  const { node, edits, identity = node.text, ...details } = init;
  return createDiagnostic(rule, {
    ...details,
    file: path,
    line: node.line,
    endLine: node.endLine - node.line < MAX_LINES_SHOWN ? node.endLine : node.line,
    // A formatter may change quotes, commas and semicolons, which must not make the finding new.
    identity: identity.replace(/['"`,;]/g, ''),
    fix: edits && fixOf(text, edits),
  });
}

function fixOf(text: string, edits: readonly Edit[]): Fix {
  const sorted = edits.toSorted((a, b) => a.start - b.start);
  const start = text.slice(0, sorted[0]?.start).lastIndexOf('\n') + 1;
  let [replacement, position] = ['', start];
  for (const edit of sorted) {
    replacement += text.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  const lineEnd = text.indexOf('\n', position);
  const end = lineEnd === -1 ? text.length : lineEnd;
  replacement += text.slice(position, end);
  const line = text.slice(0, start).split('\n').length;
  const endLine = line + text.slice(start, end).split('\n').length - 1;
  return { line, endLine, lines: replacement.trim() === '' ? [] : replacement.split('\n') };
}
