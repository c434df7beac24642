import type { CodeRule, Source, TextFile } from '../rule.ts';
import { removedExport } from './api/removed-export.ts';
import { importCycle } from './architecture/import-cycle.ts';
import { missingTimeout } from './backend/missing-timeout.ts';
import { asyncForeach } from './code-quality/async-foreach.ts';
import { constantCondition } from './code-quality/constant-condition.ts';
import { identicalBranches } from './code-quality/identical-branches.ts';
import { leftoverDebugger } from './code-quality/leftover-debugger.ts';
import { missingAwait } from './code-quality/missing-await.ts';
import { mutableDefault } from './code-quality/mutable-default.ts';
import { swallowedError } from './code-quality/swallowed-error.ts';
import { syntaxError } from './code-quality/syntax-error.ts';
import { unreachableCode } from './code-quality/unreachable-code.ts';
import { destructiveMigration } from './database/destructive-migration.ts';
import { editedMigration } from './database/edited-migration.ts';
import { lockingMigration } from './database/locking-migration.ts';
import { missingWhere } from './database/missing-where.ts';
import { pipedDownload } from './devops/piped-download.ts';
import { scriptInjection } from './devops/script-injection.ts';
import { secretInImage } from './devops/secret-in-image.ts';
import { untrustedCheckout } from './devops/untrusted-checkout.ts';
import { conditionalHook } from './frontend/conditional-hook.ts';
import { missingAlt } from './frontend/missing-alt.ts';
import { blockingCall } from './performance/blocking-call.ts';
import { deferInLoop } from './performance/defer-in-loop.ts';
import { queryInLoop } from './performance/query-in-loop.ts';
import { codeInjection } from './security/code-injection.ts';
import { commandInjection } from './security/command-injection.ts';
import { openRedirect } from './security/open-redirect.ts';
import { pathTraversal } from './security/path-traversal.ts';
import { prototypePollution } from './security/prototype-pollution.ts';
import { slowRegex } from './security/slow-regex.ts';
import { sqlInjection } from './security/sql-injection.ts';
import { ssrf } from './security/ssrf.ts';
import { tlsVerificationOff } from './security/tls-verification-off.ts';
import { unsafeDeserialization } from './security/unsafe-deserialization.ts';
import { unverifiedToken } from './security/unverified-token.ts';
import { weakHash } from './security/weak-hash.ts';
import { weakRandom } from './security/weak-random.ts';
import { xss } from './security/xss.ts';
import { focusedTest } from './test-coverage/focused-test.ts';
import { noAssertion } from './test-coverage/no-assertion.ts';
import { skippedTest } from './test-coverage/skipped-test.ts';
import { untestedChange } from './test-coverage/untested-change.ts';

/** The rules that look at one file at a time. */
export const FILE_RULES: readonly CodeRule<Source | TextFile>[] = [
  commandInjection,
  sqlInjection,
  codeInjection,
  pathTraversal,
  ssrf,
  openRedirect,
  unsafeDeserialization,
  xss,
  tlsVerificationOff,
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
  asyncForeach,
  missingAwait,
  mutableDefault,
  leftoverDebugger,
  queryInLoop,
  blockingCall,
  deferInLoop,
  focusedTest,
  skippedTest,
  noAssertion,
  lockingMigration,
  destructiveMigration,
  missingWhere,
  scriptInjection,
  untrustedCheckout,
  secretInImage,
  pipedDownload,
  conditionalHook,
  missingAlt,
  missingTimeout,
];

/** The rules that compare files with each other. */
export const CHANGE_RULES = [removedExport, importCycle, editedMigration, untestedChange];
