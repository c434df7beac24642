import { createReadStream } from 'node:fs';
import { modelFromEnv } from '../../adapters/models/index.ts';
import { messageOf, UserError } from '../../core/errors.ts';
import { MAX_FILE_BYTES } from '../../core/limits.ts';
import { decodeText, isBinary } from '../../core/text.ts';
import type { TaskSource } from '../../features/tasks/source.ts';
import { freeTextSource } from '../../features/tasks/sources/free-text.ts';

export async function openOther(
  input: string,
  description = 'everything that is still to be done',
): Promise<TaskSource> {
  const model = await modelFromEnv(process.env);
  if (!model) throw new UserError('--source other needs a model. Name one in PROOFMARK_MODEL.');
  const bytes = await readInput(input).catch((error: unknown) => {
    throw new UserError(`Cannot read ${input}: ${messageOf(error)}`);
  });
  return freeTextSource(model, decodeText(bytes).text, description);
}

async function readInput(input: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of input === '-' ? process.stdin : createReadStream(input)) {
    length += chunk.length;
    if (length > MAX_FILE_BYTES) throw new Error('it is over 1 MB');
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  if (isBinary(bytes)) throw new Error('it is not text');
  return bytes;
}
