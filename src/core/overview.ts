// What an operator is shown.

export interface QueueHealth {
  waiting: number;
  running: number;
  retrying: number;
  failed: number;
  oldestWaitSeconds: number;
}

export interface FailingJob {
  id: string;
  task: string;
  subject: string;
  attempts: number;
  isExhausted: boolean;
  error: string;
}

export interface FindingsOfDay {
  day: string;
  /** Critical ones included. */
  high: number;
  medium: number;
  low: number;
}

export interface RuleRecord {
  rule: string;
  found: number;
  fixed: number;
  dismissed: number;
  open: number;
}
