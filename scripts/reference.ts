import * as z from 'zod';
import { toJson } from '../src/render/json.ts';
import { ruleReference } from '../src/render/rules.ts';
import { ALL_CHECKS } from '../src/review/config/check.ts';
import { configSchema } from '../src/review/config/schema.ts';

/** The files in `docs/` that are written from the code, by path. A test fails when one is stale. */
export function referenceFiles(): Record<string, string> {
  return {
    'docs/rules.md': ruleReference(ALL_CHECKS),
    'docs/proofmark.schema.json': toJson({
      title: '.github/proofmark.yml',
      ...z.toJSONSchema(configSchema, { io: 'input', target: 'draft-7' }),
    }),
  };
}
