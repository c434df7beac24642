import { plural, shorten } from '../../core/words.ts';
import { oneLine } from '../../render/escape.ts';

/** Scripts depend on this shape. */
export interface TriagedIssue {
  number: number;
  title: string;
  url: string | null;
  labels: { name: string; confidence: number; method: string; reason: string }[];
}

export interface TriageResult {
  applied: boolean;
  examined: number;
  issues: TriagedIssue[];
  notes: string[];
}

export function triagedText({ number, title, labels }: TriagedIssue): string {
  const lines = labels.map(({ name, reason }) => `  + ${oneLine(`${name}: ${reason}`)}\n`);
  return `#${number}  ${shorten(oneLine(title), 200)}\n${lines.join('')}`;
}

export function triageSummary({ applied, examined, issues, notes }: TriageResult): string {
  const share = `${issues.length} of ${plural(examined, 'open issue')}`;
  const preview = `Would label ${share}.${issues.length > 0 ? ' Nothing was changed: add --apply to give these labels.' : ''}`;
  return `${issues.length > 0 ? '\n' : ''}${[applied ? `Labelled ${share}.` : preview, ...notes.map(oneLine)].join('\n')}\n`;
}
