import { takeCaps } from '../../checks/caps.ts';
import type { Change, ChangedFile } from '../../core/change.ts';
import type { Check, CheckContext } from '../../core/check.ts';
import { chunks } from '../../core/collections.ts';
import type { Cap } from '../../core/coverage.ts';
import { messageOf } from '../../core/errors.ts';
import { READ_BATCH, Snapshot, type StoredFile } from '../../core/snapshot.ts';
import type { FileOutcome, FileReply, FileRequest, FileStep, Side, Task, ToChild, ToParent } from './protocol.ts';
import { REPORT_USAGE, reportUsage } from './usage.ts';

const awaitedReplies = new Map<number, (reply: FileReply) => void>();
let lastRequestId = 0;

/** Resolves once the message is written, so that it arrives even if the next step never yields. */
function send(message: ToParent): Promise<void> {
  return new Promise((resolve) => process.send?.(message, () => resolve()));
}

function ask<T extends FileReply>(request: FileRequest): Promise<T> {
  const id = ++lastRequestId;
  return new Promise((resolve) => {
    awaitedReplies.set(id, (reply) => resolve(reply as T));
    void send({ type: 'request', id, request });
  });
}

function remoteSnapshot(side: Side): Snapshot {
  return new Snapshot({
    list: () => ask<string[]>({ side, kind: 'list' }),
    read: (paths, maxBytes) => ask<Map<string, StoredFile>>({ side, kind: 'read', paths, maxBytes }),
  });
}

function fileRunner(change: Change, finished: Task['finished'], caps: Cap[]): CheckContext['eachFile'] {
  let calls = 0;
  return async <T>(files: readonly ChangedFile[], inspect: (file: ChangedFile) => T | Promise<T>) => {
    const call = ++calls;
    const results = new Map<string, T>();
    const read = (batch: readonly ChangedFile[] = []): Promise<unknown> =>
      Promise.all([
        change.head.files(batch.flatMap((file) => (file.status === 'deleted' ? [] : file.path))),
        change.base.files(batch.flatMap((file) => file.basePath ?? [])),
      ]);
    // One message ends a file and starts the next, as a message costs more than most files do.
    let unreported: (FileStep & { outcome: FileOutcome }) | undefined;
    const inspectOnce = async (file: ChangedFile): Promise<FileOutcome> => {
      const started = { step: `${call}:${file.path}`, path: file.path };
      let outcome = finished.get(started.step);
      if (outcome) return outcome;
      caps.push(...takeCaps());
      await send({ type: 'progress', finished: unreported, started });
      try {
        outcome = { value: await inspect(file), caps: takeCaps() };
      } catch (error) {
        outcome = { failure: messageOf(error) };
      }
      unreported = { ...started, outcome };
      return outcome;
    };

    const batches = [...chunks(files, READ_BATCH)];
    let reading = read(batches[0]);
    for (const [index, batch] of batches.entries()) {
      await reading;
      // The parent reads the next batch while this one is inspected.
      reading = read(batches[index + 1]);
      for (const file of batch) {
        const outcome = await inspectOnce(file);
        if (!('value' in outcome)) continue;
        results.set(file.path, outcome.value as T);
        caps.push(...outcome.caps);
      }
      if (unreported) await send({ type: 'progress', finished: unreported });
      unreported = undefined;
    }
    return results;
  };
}

async function perform(checks: readonly Check[], task: Task): Promise<void> {
  try {
    const check = checks.find(({ id }) => id === task.checkId);
    if (!check) throw new Error(`there is no check named ${task.checkId}`);
    const change = {
      ...task.change,
      base: remoteSnapshot('base'),
      head: remoteSnapshot('head'),
      isAuthorTrusted: () => ask<boolean>({ kind: 'trust' }),
    };
    const caps: Cap[] = [];
    const result = await check.run(change, { ...task.input, eachFile: fileRunner(change, task.finished, caps) });
    await send({ type: 'done', result: { ...result, caps: [...caps, ...takeCaps()] } });
  } catch (error) {
    takeCaps();
    await send({ type: 'error', message: messageOf(error) });
  }
}

/** Makes this process a sandbox: it runs the checks that its parent asks for, and gets every file from it. */
export function serveChecks(checks: readonly Check[]): void {
  if (process.argv.includes(REPORT_USAGE)) reportUsage();
  process.on('message', (message: ToChild) => {
    if (message.type === 'task') {
      void perform(checks, message.task);
    } else {
      awaitedReplies.get(message.id)?.(message.reply);
      awaitedReplies.delete(message.id);
    }
  });
  process.on('disconnect', () => process.exit());
  // These reach the whole process group. The parent may want to finish its review first.
  process.on('SIGINT', () => {});
  process.on('SIGTERM', () => {});
}
