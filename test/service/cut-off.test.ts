import { sql } from 'drizzle-orm';
import { expect, inject, onTestFinished, test } from 'vitest';
import { connect } from '../../src/adapters/db/database.ts';
import { createLogger } from '../../src/adapters/log.ts';
import { TcpProxy } from '../support/tcp-proxy.ts';

async function throughProxy() {
  const proxy = await new TcpProxy().start(inject('postgresUrl'));
  onTestFinished(() => proxy.stop());
  return { proxy, ...connect(proxy.url, createLogger('silent'), 1) };
}

test('a connection that is lost as a transaction begins is replaced', async () => {
  const { proxy, db, pool } = await throughProxy();
  proxy.onRequest = (bytes) => bytes.includes('begin') && proxy.restore();
  await expect(db.transaction(async () => {})).rejects.toThrow('begin');
  expect((await pool.query('select 1 as one')).rows).toEqual([{ one: 1 }]);
  await pool.end();
});

test('Postgres is told to end a transaction whose worker has gone silent', async () => {
  const { db, pool } = await throughProxy();
  const { rows } = await db.transaction((tx) => tx.execute(sql`show idle_in_transaction_session_timeout`));
  expect(rows).toEqual([{ idle_in_transaction_session_timeout: '10s' }]);
  await pool.end();
});

test('releasing a connection twice, as the queue can when it stops, frees it once and ends nothing', async () => {
  const { pool } = connect(inject('postgresUrl'), createLogger('silent'), 1);
  const release = await new Promise((resolve) => pool.connect((_error, _client, done) => resolve(done)));
  release();
  const held = await pool.connect();
  release();
  expect(pool.idleCount).toBe(0);
  held.release();
  await pool.end();
});
