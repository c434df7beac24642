/** A suppression that nobody wrote down. */
export interface LearnedSuppression {
  rule: string;
  /** A file, or a folder with its final slash. A folder does not include those below it. */
  path: string;
  reason: string;
  /** An ISO time. */
  learnedAt: string;
}

const LEARNED_LIFETIME_DAYS = 180;
const DAY_MS = 24 * 60 * 60 * 1000;

export function isExpired({ learnedAt }: Pick<LearnedSuppression, 'learnedAt'>, now = Date.now()): boolean {
  return now - Date.parse(learnedAt) >= LEARNED_LIFETIME_DAYS * DAY_MS;
}
