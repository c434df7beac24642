import { enqueue } from '../../adapters/db/queue.ts';
import { triageJob } from '../specs.ts';
import type { Command } from './command.ts';

export const triage: Command = {
  words: 'triage',
  summary: 'Label this issue, where a label is certain enough',
  who: 'write',
  on: 'issue',
  async run({ ref, subject }) {
    const job = triageJob({ repository: ref, number: subject.number, isRequested: true });
    return { effect: (tx) => enqueue(tx, [job]) };
  },
};
