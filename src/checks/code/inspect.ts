import type { Fix, Observation } from '../../core/finding.ts';
import { observe } from '../../core/rule.ts';
import { grammarOf, isFixturePath, isTestPath, languageOf } from './languages.ts';
import type { CodeRule, Edit, Hit } from './rule.ts';
import { Source } from './syntax/source.ts';

const MAX_LINES_SHOWN = 6;

/** What `rules` find in one version of a file. */
export function inspectCode(text: string, path: string, rules: readonly CodeRule[]): Observation[] {
  const [language, grammar] = [languageOf(path), grammarOf(path)];
  if (!language || !grammar || isFixturePath(path)) return [];
  const kind = isTestPath(path) ? 'tests' : 'source';
  const relevant = rules.filter(
    ({ files = 'source', languages }) => (files === 'all' || files === kind) && languages[language]?.test(text),
  );
  if (relevant.length === 0) return [];
  const source = new Source(path, text, grammar);
  return relevant.flatMap((rule) => {
    const byNode = new Map([...rule.find(source)].reverse().map((hit) => [hit.node, hit]));
    return [...byNode.values()].reverse().map((hit) => observationOf(rule, hit, source));
  });
}

export function observationOf(rule: Parameters<typeof observe>[0], hit: Hit, { path, text }: Source): Observation {
  const { node, edits, identity = node.text, ...details } = hit;
  return observe(rule, {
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
