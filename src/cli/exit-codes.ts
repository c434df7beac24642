import type { Verdict } from '../core/report.ts';

export const EXIT = { pass: 0, fail: 1, error: 2 } as const;

export const VERDICT_EXIT: Record<Verdict, number> = {
  pass: EXIT.pass,
  fail: EXIT.fail,
  blocked: EXIT.fail,
  incomplete: EXIT.error,
};
