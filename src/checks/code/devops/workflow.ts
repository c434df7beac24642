import { createRequire } from 'node:module';
import type { YAMLMap } from 'yaml';
import { lineLocator } from '../../../core/text.ts';

/** The YAML parser, loaded when the first file needs it. */
export function loadYaml(): typeof import('yaml') {
  return createRequire(import.meta.url)('yaml');
}

/** A value as the file writes it, and the line that it starts on. */
export interface Snippet {
  text: string;
  line: number;
}

export interface Step {
  uses: string;
  run?: Snippet;
  input(name: string): Snippet | undefined;
}

export interface Job {
  /** Whether a person must let it run: by a label, an environment, or the author's standing. */
  isGated: boolean;
  steps: Step[];
}

export interface Workflow {
  triggers: string[];
  jobs: Job[];
}

const GATE =
  /label|author_association|head\.repo\.(?:full_name|fork)|head_repository|\.merged\b|user\.login\s*==|actor\s*==|workflow_run\.event\s*==\s*'push'/;

/** A workflow, or a composite action as a workflow of one job. */
export function parseWorkflow(text: string): Workflow {
  const { parseDocument, isAlias, isMap, isNode, isScalar, isSeq } = loadYaml();
  const document = parseDocument(text, { uniqueKeys: false });
  const lineAt = lineLocator(text);
  const at = (node: unknown, key: string): unknown => {
    const value = isMap(node) ? (node as YAMLMap).get(key, true) : undefined;
    return isAlias(value) ? value.resolve(document) : value;
  };
  const written = (node: unknown): Snippet | undefined =>
    isNode(node) && node.range
      ? { text: text.slice(node.range[0], node.range[1]), line: lineAt(node.range[0]) }
      : undefined;
  const scalar = (node: unknown): string => (isScalar(node) ? String(node.value) : '');
  const itemsOf = (node: unknown): unknown[] => (isSeq(node) ? node.items : []);

  const jobOf = (job: unknown): Job => ({
    isGated: !!at(job, 'environment') || GATE.test(scalar(at(job, 'if'))),
    steps: itemsOf(at(job, 'steps')).map((step) => ({
      uses: scalar(at(step, 'uses')),
      run: written(at(step, 'run')),
      input: (name) => written(at(at(step, 'with'), name)),
    })),
  });
  const [on, jobs] = [at(document.contents, 'on'), at(document.contents, 'jobs')];
  return {
    triggers: (isMap(on) ? on.items.map(({ key }) => key) : [on, ...itemsOf(on)]).map(scalar).filter(Boolean),
    jobs: (isMap(jobs) ? jobs.items.map(({ value }) => value) : [at(document.contents, 'runs')]).map(jobOf),
  };
}
