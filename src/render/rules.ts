import type { Check } from '../core/check.ts';
import type { RuleMeta, Sample } from '../core/rule.ts';
import { printable, table } from './escape.ts';

export function ruleList(rules: readonly RuleMeta[]): string {
  const width = Math.max(...rules.map(({ id }) => id.length));
  return rules.map(({ id, severity, summary }) => `${id.padEnd(width)}  ${severity.padEnd(8)}  ${summary}\n`).join('');
}

export function ruleExplanation(rule: RuleMeta): string {
  const indent = (text: string): string => printable(text).trimEnd().replace(/^/gm, '    ');
  const files = (tree: Sample['head'] = {}, remark = ''): string[] =>
    Object.entries(tree).map(([path, text]) => `  ${path}${remark}\n${indent(text)}`);
  const example = (title: string, sample: Sample | undefined): string[] =>
    sample ? [[title, ...files(sample.base, ' (before the change)'), ...files(sample.head)].join('\n')] : [];
  const blocks = [
    `${rule.id}: ${rule.summary}\nSeverity ${rule.severity}, confidence ${rule.confidence}${rule.fixable ? ', fixable' : ''}`,
    rule.explanation,
    ...example('Reported:', rule.samples.failing[0]),
    ...example('Not reported:', rule.samples.passing[0]),
  ];
  return `${blocks.join('\n\n')}\n`;
}

/** The rule reference in `docs/`. Our own metadata is Markdown already, and needs no escaping. */
export function ruleReference(checks: readonly Check[]): string {
  const sections = checks.map(({ id, summary, rules }) => {
    const rows = rules.map((rule) => [
      `\`${rule.id}\``,
      `${rule.severity}${rule.fixable ? ', fixable' : ''}`,
      `**${rule.summary}.** ${rule.explanation}`,
    ]);
    return `## ${id}\n\n${summary}.\n\n${table(['Rule', 'Severity', 'What it reports'], rows)}`;
  });
  const introduction =
    'Each heading is the id of a check. `proofmark rules RULE` shows a rule with examples. `npm run docs` writes this page from the rules themselves.';
  return `${['# Rules', introduction, ...sections].join('\n\n')}\n`;
}
