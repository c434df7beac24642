import { firstSentence } from '../../core/words.ts';

/** What a bug report says, by field. */
export interface ReportFields {
  title: string;
  expected?: string;
  actual?: string;
  steps: string[];
  /** What the writer says that it affects. */
  affects: string[];
}

const LABEL =
  '(expected|actual|affects|steps|to reproduce|reproduction)(?: (?:behaviou?r|results?|to reproduce|steps))?';
/** `Expected:` anywhere, or a heading or bold line, as issue templates write it. Other headings only end a field. */
const MARK = new RegExp(
  String.raw`^(?:#{1,6} |\*\*)${LABEL}[:* ]*$|(?:\*\*)?\b${LABEL}(?:\*\*)?:(?:\*\*)?|^#{2,6} .*$`,
  'gim',
);

export function parseReport(text: string): ReportFields {
  const marks = [...text.matchAll(MARK)];
  const fields = new Map<string, string>();
  for (const [index, mark] of marks.entries()) {
    const label = (mark[1] ?? mark[2] ?? '').toLowerCase().replace(/.*reproduc.*/, 'steps');
    const value = text.slice(mark.index + mark[0].length, marks[index + 1]?.index).trim();
    if (value && !fields.has(label)) fields.set(label, value.replace(/[,;]$/, ''));
  }
  const items = (label: string, separator: RegExp): string[] =>
    (fields.get(label) ?? '')
      .split(separator)
      .map((item) => item.trim().replace(/^[-*] +/, ''))
      .filter(Boolean);

  const opening = text.slice(0, marks[0]?.index).trim();
  return {
    title: firstSentence(opening || (fields.get('actual') ?? text), 60),
    expected: fields.get('expected'),
    actual: fields.get('actual'),
    steps: items('steps', /\n|(?<!\S)\d{1,2}[.)] /),
    affects: items('affects', /[,\n]/).map((item) => item.replaceAll('`', '').replace(/\.$/, '')),
  };
}
