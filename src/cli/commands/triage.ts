import { modelFromEnv } from '../../adapters/models/index.ts';
import { triageBacklog } from '../../features/triage/backlog.ts';
import { type TriagedIssue, triagedText, triageSummary } from '../../features/triage/render.ts';
import { toJson } from '../../render/json.ts';
import { EXIT } from '../exit-codes.ts';
import { explainingGitHub } from '../issues/explain.ts';
import { trackerOf } from '../issues/github.ts';
import { findPlace, type PlaceFlags } from '../issues/place.ts';

interface TriageFlags extends PlaceFlags {
  apply?: boolean;
  limit?: number;
}

export function run({ apply = false, limit, ...flags }: TriageFlags): Promise<number> {
  return explainingGitHub(async () => {
    const place = await findPlace(flags);
    const issues: TriagedIssue[] = [];
    const { examined, notes } = await triageBacklog(trackerOf(place), place.config.triage, {
      apply,
      limit,
      model: await modelFromEnv(process.env),
      // At once, so that a run that is cut short has shown what it did.
      onLabelled(issue) {
        issues.push(issue);
        if (flags.format === 'text') process.stdout.write(triagedText(issue));
      },
    });
    const outcome = { applied: apply, examined, issues, notes };
    process.stdout.write(flags.format === 'json' ? toJson(outcome) : triageSummary(outcome));
    return EXIT.pass;
  });
}
