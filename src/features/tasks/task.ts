export const TASK_SOURCES = ['github', 'project', 'gitlab', 'local', 'command', 'mcp', 'other'] as const;
export type TaskSourceName = (typeof TASK_SOURCES)[number];

export const FILTERS = ['bugs', 'security', 'features', 'all'] as const;
export type Filter = (typeof FILTERS)[number];

export const DEFAULT_TASK_LIMIT = 5;

/** Something to do, from any source. */
export interface Task {
  id: string;
  /** What a claim is held on. One issue has one key, whether it is found in its repository or on a board. */
  key: string;
  title: string;
  body: string;
  labels: string[];
  source: TaskSourceName;
  url: string | null;
  createdAt?: Date;
  /** Set if the source shows that somebody is working on it. */
  taken?: Taken;
}

export interface Taken {
  kind: 'claimed' | 'assigned' | 'pull-request';
  /** Such as `assigned to octocat`. */
  reason: string;
}

export interface ScoredTask extends Task {
  score: number;
  reasons: string[];
}

export interface Ranking {
  /** Best first. */
  free: ScoredTask[];
  /** Those that match the filter, and are taken. */
  leftOut: (Task & { taken: Taken })[];
}
