import type pg from 'pg';
import type { NewCommand } from './commands.ts';
import type { JobSpec } from './queue.ts';
import { storableJson } from './schema/columns.ts';

export interface Delivery {
  id: string;
  event: string;
  installationId?: number;
  commands: NewCommand[];
  jobs: JobSpec[];
}

// One statement, so one transaction and one round trip. Only a delivery that is new brings work.
const ACCEPT = `
  with incoming as (
    select distinct on (id) * from jsonb_to_recordset($1)
      as delivery(id text, event text, "installationId" bigint, commands jsonb, jobs jsonb, position int)
  ), stored as (
    insert into deliveries (id, event, installation_id)
    select id, event, "installationId" from incoming
    on conflict do nothing
    returning id
  ), fresh as (
    select * from incoming join stored using (id)
  )
  select
    record_commands((select jsonb_agg(command order by position) from fresh, jsonb_array_elements(commands) command)),
    enqueue_jobs((select jsonb_agg(job order by position) from fresh, jsonb_array_elements(jobs) job))`;

const MAX_BATCH = 100;

interface Waiting {
  delivery: Delivery;
  resolve(): void;
  reject(error: unknown): void;
}

/** Commits deliveries with their jobs. Those that arrive during a commit share the next one, and its disk flush. */
export class DeliveryWriter {
  readonly #pool: pg.Pool;
  readonly #waiting: Waiting[] = [];
  #isWriting = false;

  constructor(pool: pg.Pool) {
    this.#pool = pool;
  }

  /** Resolves only after the commit. */
  accept(delivery: Delivery): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ delivery, resolve, reject });
      if (!this.#isWriting) void this.#drain();
    });
  }

  async #drain(): Promise<void> {
    this.#isWriting = true;
    while (this.#waiting.length > 0) await this.#write(this.#waiting.splice(0, MAX_BATCH));
    this.#isWriting = false;
  }

  async #write(batch: Waiting[]): Promise<void> {
    try {
      const values = [storableJson(batch.map(({ delivery }, position) => ({ ...delivery, position })))];
      // The time-out keeps one dead connection from holding up every later delivery.
      const query = { name: 'accept-deliveries', text: ACCEPT, values, query_timeout: 8000 };
      await this.#pool.query(query);
      for (const { resolve } of batch) resolve();
    } catch (error) {
      // Bad data (class 22, 23, 54) or a deadlock (40) comes from one delivery, and must not fail the others.
      const isOneToBlame = error instanceof Error && 'code' in error && /^(?:22|23|40|54)/.test(String(error.code));
      if (isOneToBlame && batch.length > 1) for (const one of batch) await this.#write([one]);
      else for (const { reject } of batch) reject(error);
    }
  }
}
