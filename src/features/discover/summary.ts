import { paragraphs, plural, shorten } from '../../core/words.ts';
import { code, prose, table } from '../../render/escape.ts';
import { locationOf } from '../../render/wording.ts';
import type { Discovery, Step } from './discovery.ts';
import { type DiscoveryFinding, isCandidate, isSensitive, scoreOf } from './finding.ts';
import type { Research } from './research.ts';

const ROWS_IN_A_COMMENT = 30;

export function totalsLine({ findings, setAside, filesScanned }: Discovery): string {
  const aside = setAside.length > 0 ? `, and ${setAside.length} set aside as suppressed or false` : '';
  const candidates = plural(findings.filter(isCandidate).length, 'candidate issue');
  return `${candidates} among ${plural(findings.length, 'finding')} in ${plural(filesScanned, 'file')}${aside}.`;
}

export function stepLine({ name, status, reason, findings }: Step): string {
  const count = findings > 0 || status === 'completed' ? `, ${plural(findings, 'finding')}` : '';
  return `${name}: ${status.replace('_', ' ')}${count}${reason ? `: ${reason}` : ''}`;
}

function findingTable(findings: readonly DiscoveryFinding[]): string {
  return table(
    ['Score', 'Priority', 'Perspective', 'Place', 'Problem', 'What to do'],
    findings.map((finding) => [
      scoreOf(finding).toFixed(2),
      finding.severity,
      finding.perspectives.join(', '),
      code(shorten(locationOf(finding), 200)),
      prose(shorten(finding.description, 400)),
      prose(shorten(finding.suggestion, 200)),
    ]),
  );
}

function list(lines: readonly string[]): string {
  return lines.map((line) => `- ${prose(line)}`).join('\n');
}

function section(heading: string, count: number, content: string): string | false {
  return count > 0 && `## ${heading}\n\n${content}`;
}

/** `summary.md`. */
export function summaryPage(id: string, subject: string, discovery: Discovery, research: readonly Research[]): string {
  const { findings, steps, notes, setAside } = discovery;
  const [candidates, others] = [findings.filter(isCandidate), findings.filter((finding) => !isCandidate(finding))];
  const sources = research.flatMap(({ perspective, sources }) =>
    sources.map(({ title, url }) => `- ${perspective}: [${prose(title)}](<${url}>)`),
  );
  const reasons = setAside.map((finding) => `\`${locationOf(finding)}\` ${finding.rule}: ${finding.reason}`);
  return `${paragraphs(
    `# Discovery ${id}`,
    `${code(subject)}: ${totalsLine(discovery)}`,
    list([...steps.map(stepLine), ...notes]),
    section('Candidate issues', candidates.length, findingTable(candidates)),
    section('Other findings', others.length, findingTable(others)),
    section('Set aside', setAside.length, list(reasons)),
    section('Sources', sources.length, sources.join('\n')),
  )}\n`;
}

/** The reply to `/discover`. With `hidesSecurity` it does not even say whether there are security findings. */
export function summaryComment(discovery: Discovery, where: string, hidesSecurity: boolean): string {
  const mayShow = (finding: DiscoveryFinding): boolean => !(hidesSecurity && isSensitive(finding));
  const [findings, setAside] = [discovery.findings.filter(mayShow), discovery.setAside.filter(mayShow)];
  const candidates = findings.filter(isCandidate);
  const unlisted = candidates.length - ROWS_IN_A_COMMENT;
  const unfinished = discovery.steps
    .filter(({ status }) => status !== 'completed')
    .map((step) => stepLine({ ...step, findings: 0 }));
  return paragraphs(
    `On ${code(where)}: ${totalsLine({ ...discovery, findings, setAside })}`,
    candidates.length > 0 && findingTable(candidates.slice(0, ROWS_IN_A_COMMENT)),
    unlisted > 0 && `${plural(unlisted, 'more candidate')} did not fit. Narrow the scope to see them.`,
    list([...unfinished, ...discovery.notes].map((line) => shorten(line, 500))),
    hidesSecurity &&
      'This repository is public, so security findings, if there are any, are left out. `proofmark discover` shows them in private, and `--include-security` shows them here.',
  );
}
