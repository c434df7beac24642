// Models name and write the fields of a finding in many ways. This maps them to ours, before any is validated.

import { SEVERITIES, type Severity } from '../../core/finding.ts';

/** Other names for each field, in lower case and without separators. The first that is present counts. */
const NAMES = {
  file: ['file', 'path', 'filepath', 'filename'],
  line: ['line', 'linenumber', 'lineno', 'startline', 'linestart', 'lines', 'linerange', 'start'],
  severity: ['severity', 'level', 'priority'],
  description: ['description', 'message', 'issue', 'problem', 'explanation', 'comment', 'body', 'summary', 'title'],
  suggestion: ['suggestion', 'recommendation', 'suggestedfix', 'fix'],
  confidence: ['confidence', 'certainty'],
  evidence: ['evidence', 'quote', 'snippet', 'codesnippet'],
};

const SEVERITY_WORDS: Record<Severity, RegExp> = {
  critical: /(?<![\w-])(?:critical|blocker|fatal|p0)\b/i,
  high: /(?<![\w-])(?:high|error|major|severe|serious|important|blocking|p1)\b/i,
  medium: /(?<![\w-])(?:medium|moderate|warn(?:ing)?|p2)\b/i,
  low: /(?<![\w-])(?:low|minor|info(?:rmational)?|note|nit(?:pick)?|trivial|style|suggestion|none|p[34])\b/i,
};

export interface NormalEntry extends Record<string, unknown> {
  /** Undefined for anything but a finding, such as a copy of the prompt's example. */
  severity?: Severity;
}

export function normalizeEntry(entry: unknown): NormalEntry {
  if (typeof entry === 'string') return { severity: severityOf(/^\W*\w+/.exec(entry)?.[0]) };
  if (!isRecord(entry)) return {};
  const fields = new Map(
    [entry.location, entry]
      .flatMap((source) => (isRecord(source) ? Object.entries(source) : []))
      .map(([name, value]) => [name.toLowerCase().replace(/[\s_-]/g, ''), value]),
  );
  const field = (name: keyof typeof NAMES): unknown =>
    NAMES[name].map((alias) => fields.get(alias)).find((value) => value != null && value !== '');

  const place = field('file') ?? entry.location;
  const [, file, lineInPlace] =
    (typeof place === 'string' && /^`?(.*?)(?:(?::|#L)(\d+)[-:L\d]*)?`?$/.exec(place.trim())) || [];
  return {
    ...entry,
    file,
    line: lineOf(field('line')) ?? lineOf(lineInPlace),
    severity: severityOf(field('severity')),
    description: field('description'),
    suggestion: field('suggestion'),
    confidence: confidenceOf(field('confidence')),
    evidence: joined(field('evidence')),
  };
}

/** The first number of `4`, `"4-5"`, `"L4"`, `[4, 5]` or `{"start": 4}`. */
function lineOf(value: unknown): number | undefined {
  const digits = /(?<![-\d])\d{1,9}/.exec(JSON.stringify(value) ?? '');
  return digits ? Number(digits[0]) : undefined;
}

/** A severity that is missing or unknown is taken as medium. */
function severityOf(value: unknown): Severity | undefined {
  const named = SEVERITIES.filter((severity) => typeof value === 'string' && SEVERITY_WORDS[severity].test(value));
  return named.length === SEVERITIES.length ? undefined : (named[0] ?? 'medium');
}

/** A percentage becomes a share. */
function confidenceOf(value: unknown): unknown {
  const number = Number.parseFloat(String(value));
  if (Number.isNaN(number)) return value;
  return number > 10 ? number / 100 : number;
}

function joined(value: unknown): unknown {
  return Array.isArray(value) && value.every((line) => typeof line === 'string') ? value.join('\n') : value;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
