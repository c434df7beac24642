import { loadFindings } from '../../adapters/db/findings.ts';
import { listComments, markerKey } from '../../adapters/github/comments.ts';
import { unlessRefused } from '../../adapters/github/errors.ts';
import { holdsSecrets, maskSecrets } from '../../checks/secrets/mask.ts';
import { committedSecret } from '../../checks/secrets/rules/security/committed-secret.ts';
import type { Change } from '../../core/change.ts';
import type { StoredFinding } from '../../core/finding.ts';
import { paragraphs, shorten } from '../../core/words.ts';
import { locationOf, otherLocations } from '../../render/wording.ts';
import { plainExcerpt } from '../../review/model/excerpt.ts';
import { untrusted } from '../../review/model/prompts.ts';
import type { PullContext } from '../pull-request/context.ts';
import type { Invocation } from './command.ts';

const LINES_AROUND = 40;
const MAX_COMMENTS = 20;

/** The review thread that a command was written in, with its finding and that finding's code, within about `maxLength`. */
export async function threadContext(
  { db, github, subject }: PullContext,
  { threadId, commentId }: Invocation,
  change: Change,
  maxLength: number,
): Promise<{ text: string; file?: string }> {
  if (!threadId) return { text: '' };
  const [findings, comments = []] = await Promise.all([
    loadFindings(db, subject),
    unlessRefused(listComments(github, 'review-comment', subject.number)),
  ]);
  const thread = comments.filter(({ id, in_reply_to_id }) => (in_reply_to_id ?? id) === threadId);
  // A fix that was offered for a finding has a thread of its own.
  const key = markerKey(thread.find(({ id }) => id === threadId)?.body ?? '');
  const finding = findings.find((known) => known.commentId === threadId || key?.startsWith(`offer:${known.id}:`));

  const room = Math.floor(maxLength / 3);
  const earlier = thread.filter(({ id }) => id !== finding?.commentId && id <= (commentId ?? 0)).slice(-MAX_COMMENTS);
  const said = await Promise.all(
    earlier.map(async ({ user, body }) =>
      shorten(await maskSecrets(`${user?.login ?? 'ghost'}: ${body}`), Math.floor(room / earlier.length)),
    ),
  );
  const section = (heading: string, label: string, text: string | undefined): string | undefined =>
    text && `## ${heading}\n${untrusted(label, shorten(text, room))}`;
  const text = paragraphs(
    section('The finding that the question is about', 'finding', finding && (await maskSecrets(describe(finding)))),
    section('Its code now', 'code', finding && (await codeOf(finding, change))),
    section('The thread so far', 'comments', said.join('\n\n')),
  );
  return { text, file: finding?.file };
}

function describe(finding: StoredFinding): string {
  const { rule, severity, status, reason, description, suggestion, fix } = finding;
  return paragraphs(
    `${locationOf(finding)}: ${rule}, ${severity}, ${status}${reason ? ` (${reason})` : ''}`,
    description,
    otherLocations(finding),
    suggestion,
    fix && `Offered in place of lines ${fix.line} to ${fix.endLine}:\n${fix.lines.join('\n')}`,
  );
}

/** A secret's neighbours may be secrets too, so it gets no more code than the diff shows. */
async function codeOf({ file, rule, line, endLine }: StoredFinding, change: Change): Promise<string | undefined> {
  const isExcluded = change.files.some(({ path, exclusion }) => path === file && exclusion);
  if (isExcluded || holdsSecrets(file) || rule === committedSecret.id) return undefined;
  const text = await change.head.text(file);
  const range = { line: Math.max(1, line - LINES_AROUND), endLine: endLine + LINES_AROUND };
  return text && plainExcerpt((await maskSecrets(text)).replace(/\n$/, '').split('\n'), range);
}
