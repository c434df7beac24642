import type { Diagnostic, Fix } from '../../core/finding.ts';
import { createDiagnostic } from '../../core/rule.ts';
import { formatOf, grammarOf, isFixturePath, isMinified, isTestPath, languageOf } from './languages.ts';
import { syntaxFault } from './parses.ts';
import type { CodeRule, Edit, Hit } from './rule.ts';
import { syntaxError } from './rules/syntax-error.ts';
import type { Database } from './sql/database.ts';
import { Source } from './syntax/source.ts';

const MAX_LINES_SHOWN = 6;

/** What `rules` find in one version of a file. */
export function inspectCode(text: string, path: string, rules: readonly CodeRule[], database: Database): Diagnostic[] {
  if (isFixturePath(path) || isMinified(path, text)) return [];
  const [language, grammar, format] = [languageOf(path), grammarOf(path), formatOf(path)];
  const kind = isTestPath(path) ? 'tests' : 'source';
  const relevant = rules.filter(({ files = 'source', languages, formats }) => {
    const quickTest = language ? languages?.[language] : format && formats?.[format];
    return (files === 'all' || files === kind) && quickTest?.test(text);
  });
  if (relevant.length === 0) return [];

  const source = grammar && new Source(path, text, grammar);
  const diagnostics = relevant.flatMap((rule) => {
    if (source) return hitsOf(rule, source).map((hit) => diagnosticOf(rule, hit, source));
    const hits = format && rule.findInText?.({ path, text, format, database });
    return [...(hits ?? [])].map((hit) => createDiagnostic(rule, { ...hit, file: path }));
  });
  return relevant.includes(syntaxError) ? [...syntaxErrors(text, path, source), ...diagnostics] : diagnostics;
}

/** One hit for each node. The shape of code that the grammar could not read is a guess, so bugs are not sought there. */
function hitsOf(rule: CodeRule, source: Source): Hit[] {
  const hits = new Map<Hit['node'], Hit>();
  for (const hit of rule.find?.(source) ?? []) if (!hits.has(hit.node)) hits.set(hit.node, hit);
  return [...hits.values()].filter(({ node }) => {
    if (rule.id.startsWith('security/')) return true;
    return !source.enclosing(node, 'ERROR') && source.within(source.functionAround(node) ?? node, 'ERROR').length === 0;
  });
}

function syntaxErrors(text: string, path: string, source: Source | undefined): Diagnostic[] {
  const fault = /(?:^|\/)(?:templates?|snippets?)\/|\{\{|invalid|broken|malformed/i.test(path)
    ? undefined
    : syntaxFault(path, text, source);
  // A merge conflict has a rule of its own.
  if (!fault || /^<{7} /m.test(text)) return [];
  return [
    createDiagnostic(syntaxError, {
      file: path,
      line: Math.min(fault.line, text.trimEnd().split('\n').length),
      identity: path,
      ...(fault.isCertain ? {} : { severity: 'medium', confidence: 'medium' }),
      description: `This file does not parse: ${fault.message}. Whatever loads it will fail.`,
      suggestion: 'Mend the syntax on this line, or just above it.',
    }),
  ];
}

export function diagnosticOf(
  rule: Parameters<typeof createDiagnostic>[0],
  hit: Hit,
  { path, text }: Source,
): Diagnostic {
  const { node, edits, identity = node.text, ...details } = hit;
  return createDiagnostic(rule, {
    ...details,
    file: path,
    line: node.line,
    endLine: node.endLine - node.line < MAX_LINES_SHOWN ? node.endLine : node.line,
    // A formatter may change quotes, commas and semicolons, and that brings in nothing.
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
