import { addTokens, loadReply, saveReply } from '../adapters/db/models.ts';
import { withMeter } from '../adapters/models/budget.ts';
import { type Model, OverBudget } from '../adapters/models/model.ts';
import type { ReplyStore } from '../review/model/options.ts';
import type { Services } from './context.ts';

/** The operator's model, under one repository's daily budget, which all workers share. */
export function repositoryModel({ db, model, settings }: Services, repositoryId: number): Model | undefined {
  if (!model) return undefined;
  return withMeter(model, {
    async reserve(estimate) {
      const day = new Date().toISOString().slice(0, 10);
      if (!(await addTokens(db, repositoryId, day, estimate, settings.tokenLimits.perDay))) {
        throw new OverBudget("the repository's token budget for today is spent");
      }
      return async (used) => void (await addTokens(db, repositoryId, day, used - estimate));
    },
  });
}

/** Replies are shared within `scope` and no further. */
export function replyStore({ db }: Services, repositoryId: number, scope: string): ReplyStore {
  return {
    get: (key) => loadReply(db, repositoryId, `${scope}/${key}`),
    set: (key, entry) => saveReply(db, repositoryId, `${scope}/${key}`, entry),
  };
}
