// The yardstick: Probot's own handler, with one insert of the payload.
import { createServer } from 'node:http';
import pg from 'pg';
import { Probot } from 'probot';

const { APP_ID, PRIVATE_KEY, WEBHOOK_SECRET, DATABASE_URL } = process.env;
const pool = new pg.Pool({ connectionString: DATABASE_URL });
await pool.query('create table if not exists payloads (id text primary key, payload jsonb)');

const probot = new Probot({ appId: APP_ID, privateKey: PRIVATE_KEY, secret: WEBHOOK_SECRET, logLevel: 'error' });
probot.onAny(({ id, payload }) => pool.query('insert into payloads values ($1, $2)', [id, payload]));
const server = createServer(await probot.getNodeMiddleware());
server.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('disconnect', () => process.exit());
