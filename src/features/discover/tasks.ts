import { groupBy } from '../../core/collections.ts';
import { worstFirst } from '../../core/finding.ts';
import { plural } from '../../core/words.ts';
import { locationOf } from '../../render/wording.ts';
import type { DiscoveryFinding } from './finding.ts';
import { isExecutable } from './finding.ts';
import { PERSPECTIVES } from './perspectives.ts';

/** The findings of one file, the worst first. */
export interface Task {
  id: string;
  file: string;
  findings: [DiscoveryFinding, ...DiscoveryFinding[]];
}

export interface TaskResult {
  status: 'completed' | 'failed' | 'skipped';
  reason?: string;
  /** How many of its findings were fixed. A failed task can have some. */
  fixed: number;
  committed: boolean;
}

const TASK_TYPES = { bug: 'fix', test: 'testing', enhancement: 'enhancement', refactor: 'refactor' } as const;

export function planTasks(findings: readonly DiscoveryFinding[]): Task[] {
  const byFile = groupBy(findings.filter(isExecutable).sort(worstFirst), ({ file }) => file);
  return [...byFile].map(([file, inFile], index) => {
    return { id: `TASK-${String(index + 1).padStart(3, '0')}`, file, findings: inFile as Task['findings'] };
  });
}

export function taskTitle({ file, findings }: Task): string {
  return `Fix ${plural(findings.length, 'finding')} in ${file}`;
}

/** `.task/TASK-NNN.json`. */
export function taskRecord(task: Task, discoveryId: string, result?: TaskResult): object {
  const { id, file, findings } = task;
  const [worst] = findings;
  return {
    id,
    title: taskTitle(task),
    description: findings.map(({ description }) => description).join('\n'),
    type: TASK_TYPES[PERSPECTIVES[worst.perspectives[0]].issueType],
    priority: worst.severity,
    effort: findings.length >= 3 || (findings.length === 1 && worst.severity === 'critical') ? 'large' : 'medium',
    depends_on: [],
    files: [{ path: file, action: 'modify' }],
    evidence: findings.map(locationOf),
    implementation: findings.map(({ suggestion }) => suggestion),
    convergence: {
      criteria: findings.map((finding) => `No longer at ${locationOf(finding)}: ${finding.title}`),
      verification:
        "Each edit applies exactly, the file still parses, and the rules find nothing new. The project's tests are not run.",
      definition_of_done: 'Every finding has a fix that passed those checks.',
    },
    source: { tool: 'proofmark', session_id: discoveryId, original_id: worst.key },
    _execution: result,
  };
}
