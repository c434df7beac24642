import type { CodeRule } from '../rule.ts';
import { asyncForEach, missingAwait } from './async.ts';
import { commandInjection } from './command-injection.ts';
import { constantCondition, identicalBranches } from './conditions.ts';
import { destructiveMigration } from './destructive-migration.ts';
import { pipedDownload, secretInImage, untrustedCheckout, workflowInjection } from './devops.ts';
import { conditionalHook, missingAlt } from './frontend.ts';
import { INPUT_FLOW_RULES } from './input-flows.ts';
import { lockingMigration } from './locking-migration.ts';
import { missingTimeout } from './missing-timeout.ts';
import { missingWhere } from './missing-where.ts';
import { blockingCall, deferInLoop, queryInLoop } from './performance.ts';
import { prototypePollution } from './prototype-pollution.ts';
import { leftoverDebugger, mutableDefault, swallowedError, unreachableCode } from './slips.ts';
import { slowRegex } from './slow-regex.ts';
import { sqlInjection } from './sql-injection.ts';
import { syntaxError } from './syntax-error.ts';
import { assertionFreeTest, focusedTest, skippedTest } from './tests.ts';
import { tlsOff } from './tls.ts';
import { unverifiedToken, weakHash, weakRandom } from './weak-crypto.ts';
import { xss } from './xss.ts';

/** The rules that look at one file at a time. */
export const CODE_RULES: readonly CodeRule[] = [
  commandInjection,
  sqlInjection,
  ...INPUT_FLOW_RULES,
  xss,
  tlsOff,
  weakRandom,
  weakHash,
  unverifiedToken,
  slowRegex,
  prototypePollution,
  syntaxError,
  constantCondition,
  identicalBranches,
  unreachableCode,
  swallowedError,
  asyncForEach,
  missingAwait,
  mutableDefault,
  leftoverDebugger,
  queryInLoop,
  blockingCall,
  deferInLoop,
  focusedTest,
  skippedTest,
  assertionFreeTest,
  lockingMigration,
  destructiveMigration,
  missingWhere,
  workflowInjection,
  untrustedCheckout,
  secretInImage,
  pipedDownload,
  conditionalHook,
  missingAlt,
  missingTimeout,
];
