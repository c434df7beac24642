import { mkdir, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import * as z from 'zod';
import { writeFileAtomically } from '../../../core/atomic-write.ts';
import { ignoring } from '../../../core/errors.ts';
import { decodeText } from '../../../core/text.ts';
import { toJson } from '../../../render/json.ts';
import type { Step } from '../discovery.ts';
import { STORE, storeFolder, withLock } from './folder.ts';

const RUNS = 'discoveries';

const indexSchema = z.looseObject({ discoveries: z.array(z.looseObject({ discovery_id: z.unknown().optional() })) });

/** The folder of one run, which no other run writes to. */
export class Run {
  readonly id: string;
  readonly #root: string;
  readonly #steps = new Map<string, Step>();
  #state: Record<string, unknown> = {};
  #writing: Promise<unknown> = Promise.resolve();

  private constructor(root: string, id: string) {
    this.#root = root;
    this.id = id;
  }

  /** The id holds the time. If another run has taken this second, the next free second is used. */
  static async start(root: string, kind: 'DSC' | 'DBP', fields: Record<string, unknown>): Promise<Run> {
    const runs = await storeFolder(root, RUNS);
    // A run can name security holes, so `git add` must not pick it up.
    await writeFileAtomically(join(runs, '.gitignore'), '*\n');
    for (let time = Date.now(); ; time += 1000) {
      const id = `${kind}-${new Date(time).toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '-')}`;
      if (!(await mkdir(join(runs, id)).then(() => true, ignoring('EEXIST')))) continue;
      const run = new Run(root, id);
      const created_at = new Date().toISOString();
      await run.update({ format_version: 1, discovery_id: id, phase: 'initialization', created_at, ...fields });
      await run.updateIndex();
      return run;
    }
  }

  /** Relative to the project. */
  get path(): string {
    return `${STORE}/${RUNS}/${this.id}`;
  }

  async write(name: string, content: string | object): Promise<void> {
    const path = join(this.#root, this.path, name);
    await mkdir(dirname(path), { recursive: true });
    await writeFileAtomically(path, typeof content === 'string' ? content : toJson(content));
  }

  /** Writes wait for each other, so that the file never goes back to an earlier state. */
  update(fields: Record<string, unknown>): Promise<void> {
    this.#state = { ...this.#state, ...fields, updated_at: new Date().toISOString() };
    const written = this.#writing.then(() => this.write('discovery-state.json', this.#state));
    this.#writing = written.catch(() => {});
    return written;
  }

  recordStep({ name, status, findings, reason }: Step): Promise<void> {
    this.#steps.set(name, { name, status, findings, reason });
    return this.update({ phase: 'parallel', perspectives: [...this.#steps.values()] });
  }

  /** Writes the run's current state to the index of runs. A damaged index is replaced, as it holds nothing unique. */
  updateIndex(): Promise<void> {
    return withLock(this.#root, 'index', async () => {
      const path = join(this.#root, STORE, RUNS, 'index.json');
      const index = await readFile(path)
        .then((bytes) => indexSchema.parse(JSON.parse(decodeText(bytes).text)))
        .catch(() => ({ discoveries: [] }));
      const { discovery_id, target_pattern, phase, created_at, results } = this.#state;
      const others = index.discoveries.filter((entry) => entry.discovery_id !== this.id);
      const discoveries = [...others, { discovery_id, target_pattern, phase, created_at, results }];
      await writeFileAtomically(path, toJson({ ...index, discoveries, total: discoveries.length }));
    });
  }
}
