import { sql } from 'drizzle-orm';
import { drizzle, type NodePgQueryResultHKT } from 'drizzle-orm/node-postgres';
import { migrate } from 'drizzle-orm/node-postgres/migrator';
import type { PgDatabase } from 'drizzle-orm/pg-core';
import { Logger as QueueLogger, runMigrations } from 'graphile-worker';
import pg from 'pg';
import { messageOf, UserError } from '../../core/errors.ts';
import { packagePath } from '../../core/package.ts';
import type { Logger } from '../log.ts';

/** The database, or a transaction in it. */
export type Db = PgDatabase<NodePgQueryResultHKT>;

export interface Database {
  db: Db;
  pool: pg.Pool;
}

const MIGRATION_LOCK = 7_350_001;

type OnConnect = (
  error: Error | undefined,
  client: pg.PoolClient | undefined,
  release: (error?: Error) => void,
) => void;

/**
 * When graphile-worker 0.17 stops while its `LISTEN` fails, it releases that connection twice, and does not await the
 * second. `pg` would throw then, which ends the process. Only the callback form of `connect` is affected.
 */
class Pool extends pg.Pool {
  override connect(): Promise<pg.PoolClient>;
  override connect(callback: OnConnect): void;
  override connect(callback?: OnConnect): Promise<pg.PoolClient> | undefined {
    if (!callback) return super.connect();
    super.connect((error, client, release) => {
      let isReleased = false;
      callback(error, client, (cause) => {
        if (!isReleased) release(cause);
        isReleased = true;
      });
    });
    return undefined;
  }
}

export function connect(url: string, log: Logger, maxConnections = 10): Database {
  const pool = new Pool({
    connectionString: url,
    max: maxConnections,
    connectionTimeoutMillis: 5000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    application_name: 'proofmark',
  });
  // Without both listeners, a dropped connection would end the process. The query in hand fails by itself.
  pool.on('error', (err) => log.debug({ err }, 'lost an idle database connection'));
  pool.on('connect', (client) => client.on('error', () => {}));
  return { db: Object.assign(drizzle(pool), { transaction: transactionsOn(pool) }), pool };
}

/** Drizzle's own keeps its connection for good if `begin` fails, so each outage would leave the pool smaller. */
function transactionsOn(pool: pg.Pool): Db['transaction'] {
  return async (work, config) => {
    const client = await pool.connect();
    try {
      const db: Db = drizzle(client);
      return await db.transaction(async (tx) => {
        // Postgres cannot tell that a worker is cut off, and would keep its locks from the others for hours.
        await tx.execute(sql`set local idle_in_transaction_session_timeout = '10s'`);
        return work(tx);
      }, config);
    } finally {
      client.release();
    }
  };
}

/** Safe for several processes that start at once. */
export async function migrateDatabase({ pool }: Database, log: Logger): Promise<void> {
  const client = await pool.connect().catch((error: unknown) => {
    throw new UserError(`Cannot reach the database: ${messageOf(error)}`);
  });
  try {
    await client.query('select pg_advisory_lock($1)', [MIGRATION_LOCK]);
    await runMigrations({ pgPool: pool, logger: queueLogger(log) });
    await migrate(drizzle(client), { migrationsFolder: packagePath('migrations') });
  } finally {
    // Closing the connection releases the lock, whatever state it is in.
    client.release(true);
  }
}

/** Jobs log their own failures, so the queue's lines are only for debugging. */
export function queueLogger(log: Logger): QueueLogger {
  return new QueueLogger(() => (_level, message) => log.debug(message));
}
