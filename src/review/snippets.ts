import { holdsSecrets, maskSecrets } from '../checks/secrets/mask.ts';
import { committedSecret } from '../checks/secrets/rules/security/committed-secret.ts';
import { groupBy } from '../core/collections.ts';
import type { Finding } from '../core/finding.ts';
import type { Snippet } from '../core/report.ts';
import type { Snapshot } from '../core/snapshot.ts';
import { shorten } from '../core/words.ts';

const MAX_SNIPPETS = 200;
const CONTEXT_LINES = 2;
const MAX_LINES = 12;

/** The code of each finding, by id, with secrets masked. A secret's neighbours may be secrets too, so it gets none. */
export async function snippetsOf(findings: readonly Finding[], head: Snapshot): Promise<Record<string, Snippet>> {
  const withSecrets = new Set(findings.filter(({ rule }) => rule === committedSecret.id).map(({ file }) => file));
  const shown = findings.filter(({ file }) => !withSecrets.has(file) && !holdsSecrets(file)).slice(0, MAX_SNIPPETS);
  const byFile = groupBy(shown, ({ file }) => file);
  const snippets: Record<string, Snippet> = {};
  for await (const [path, text] of head.texts([...byFile.keys()])) {
    const lines = (await maskSecrets(text.replace(/\n$/, ''))).split('\n');
    for (const { id, line, endLine } of byFile.get(path) ?? []) {
      const first = Math.max(1, line - CONTEXT_LINES);
      const last = Math.min(endLine + CONTEXT_LINES, first + MAX_LINES - 1);
      snippets[id] = { line: first, lines: lines.slice(first - 1, last).map((content) => shorten(content, 300)) };
    }
  }
  return snippets;
}
