import type { PastCommit } from '../../adapters/git/history.ts';
import type { ChangedFile } from '../../core/change.ts';
import type { FileRisk } from '../../core/report.ts';

const FIX =
  /\b(?:fix(?:e[ds]|ing)?|bug(?:fix)?|hotfix|patch(?:ed)?|revert(?:s|ed)?|regression|race|deadlock|leak|crash(?:ed)?|oops|typo|mistake|broken)\b|\b(?:clos|resolv)e[sd]? (?:#|GH-)\d/i;
const BOT = /\[bot\]|\b(?:dependabot|renovate|github-actions)\b/i;
const AI =
  /@(?:anthropic|openai|cursor)\.com|\b(?:claude (?:code|opus|sonnet|haiku)|claude <|copilot|codex|chatgpt|gemini|aider|devin[ -]ai)/i;

/** As if every file had this many more commits, none of them a fix. So a short history cannot score high. */
const SMOOTHING_COMMITS = 2;
const UNKNOWN_SCORE = 0.5;

/** The files, highest risk first. Empty if the history knows none of them, and the plain order should stand. */
export function rankByRisk(files: readonly ChangedFile[], history: readonly PastCommit[]): FileRisk[] {
  const commitsOf = new Map(files.map((file): [string, PastCommit[]] => [file.basePath ?? file.path, []]));
  for (const commit of history) for (const path of commit.paths) commitsOf.get(path)?.push(commit);
  const risks = files.map((file) => score(file.path, commitsOf.get(file.basePath ?? file.path) ?? []));
  return risks.some(({ commits }) => commits > 0) ? risks.sort((a, b) => b.score - a.score) : [];
}

function score(file: string, history: readonly PastCommit[]): FileRisk {
  const commits = history.length;
  if (commits === 0) return { file, score: UNKNOWN_SCORE, commits, fixes: 0, authors: 0, aiShare: 0 };
  const fixes = history.filter(({ subject }) => FIX.test(subject)).length;
  const people = history
    .filter(({ author }) => !BOT.test(author))
    .map(({ author }) => author.replace(/.*</, '').toLowerCase());
  const authors = new Set(people).size;
  const withAi = history.filter(({ author, coAuthors }) => AI.test(`${author} ${coAuthors}`)).length;
  const raw = 0.6 * (fixes / commits) + 0.4 / Math.max(authors, 1);
  const smoothed = (raw * commits) / (commits + SMOOTHING_COMMITS);
  const round = (value: number): number => Math.round(value * 100) / 100;
  return { file, score: round(smoothed), commits, fixes, authors, aiShare: round(withAi / commits) };
}
