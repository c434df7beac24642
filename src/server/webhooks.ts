import { createHmac, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import * as z from 'zod';
import type { Delivery, DeliveryWriter } from '../adapters/db/deliveries.ts';
import type { Logger } from '../adapters/log.ts';
import { planDelivery } from '../jobs/intake.ts';

export const WEBHOOK_PATH = '/api/github/webhooks';

const MAX_BODY_BYTES = 25 * 1024 * 1024;
/** GitHub waits ten seconds. A failure that it sees can be redelivered. */
const COMMIT_DEADLINE_MS = 9000;

export interface Intake {
  secret(): string | undefined;
  writer: DeliveryWriter;
  log: Logger;
}

export type Answer = [status: 202 | 400 | 401 | 413 | 503, message: string];

/** Answers 2xx only once the delivery and its work are committed. Probot's handler does so after 9 s regardless. */
export async function receiveWebhook(request: IncomingMessage, { secret, writer, log }: Intake): Promise<Answer> {
  const { 'x-github-delivery': id, 'x-github-event': event, 'x-hub-signature-256': signature } = request.headers;
  const key = secret();
  if (!key) return [503, 'No webhook secret is set, so no webhook is accepted.'];
  if (Number(request.headers['content-length']) > MAX_BODY_BYTES) return [413, 'The body is over 25 MB.'];
  const body = await readBody(request);
  if (!body) return [413, 'The body is over 25 MB.'];
  if (!isSigned(body, key, signature)) return [401, 'The signature is missing or wrong.'];
  if (!isToken(id) || !isToken(event)) return [400, 'X-GitHub-Delivery or X-GitHub-Event is missing or malformed.'];

  let delivery: Delivery;
  try {
    delivery = planDelivery(id, event, JSON.parse(body.toString()));
  } catch (error) {
    if (error instanceof SyntaxError)
      return [400, "The body is not JSON. Set the webhook's content type to application/json."];
    if (error instanceof z.ZodError)
      return [400, `The payload is not as expected at "${error.issues[0]?.path.join('.')}".`];
    throw error;
  }

  try {
    await withDeadline(writer.accept(delivery));
  } catch (err) {
    log.error({ err, delivery: id }, 'could not store a delivery');
    return [503, 'The delivery could not be stored.'];
  }
  log.debug({ delivery: id, event: delivery.event }, 'accepted');
  return [202, 'Accepted.'];
}

function isToken(header: unknown): header is string {
  return typeof header === 'string' && /^[\x21-\x7e]{1,200}$/.test(header);
}

function isSigned(body: Buffer, secret: string, signature: unknown): boolean {
  const expected = Buffer.from(`sha256=${createHmac('sha256', secret).update(body).digest('hex')}`);
  const given = Buffer.from(String(signature));
  return given.length === expected.length && timingSafeEqual(given, expected);
}

/** Undefined once the body is over the limit. The rest is then let through unread. */
function readBody(request: IncomingMessage): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let length = 0;
    request.on('data', (chunk: Buffer) => {
      length += chunk.length;
      if (length <= MAX_BODY_BYTES) chunks.push(chunk);
      else {
        chunks.length = 0;
        resolve(undefined);
      }
    });
    request.on('end', () => resolve(Buffer.concat(chunks))).on('error', reject);
  });
}

function withDeadline(commit: Promise<void>): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error('the database did not answer in time')), COMMIT_DEADLINE_MS);
    commit.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
