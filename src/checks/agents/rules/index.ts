import type { RuleMeta } from '../../../core/rule.ts';
import { LINTERS, linterOf } from '../linters.ts';
import type { FileRule } from '../rule.ts';
import type { ProjectRule } from './across/project-rule.ts';
import { projectReferenceRules } from './across/references.ts';
import { setRules } from './across/sets.ts';
import { agentRules } from './agent.ts';
import { byteRules } from './common/bytes.ts';
import { frontmatterRules } from './common/frontmatter.ts';
import { referenceRules } from './common/references.ts';
import { toolRules } from './common/tools.ts';
import { writingRules } from './common/writing.ts';
import { yamlSyntaxRules } from './common/yaml-syntax.ts';
import { toolNotGranted } from './grants.ts';
import { commandRules } from './hooks/commands.ts';
import { matcherRules } from './hooks/matchers.ts';
import { shapeRules } from './hooks/shape.ts';
import { memoryRules } from './memory.ts';
import { manifestRules } from './plugin/manifest.ts';
import { marketplaceRules } from './plugin/marketplace.ts';
import { toolSchemaRules } from './plugin/tool-schemas.ts';
import { proseRules } from './prose.ts';
import { identityRules } from './skills/identity.ts';
import { scopeRules } from './skills/scope.ts';
import { triggerRules } from './skills/triggers.ts';

export const fileRules: readonly FileRule[] = [
  identityRules,
  triggerRules,
  scopeRules,
  agentRules,
  shapeRules,
  matcherRules,
  commandRules,
  manifestRules,
  marketplaceRules,
  toolSchemaRules,
  memoryRules,
  proseRules,
  toolNotGranted,
  yamlSyntaxRules,
  frontmatterRules,
  toolRules,
  referenceRules,
  writingRules,
  byteRules,
].flat();

export const projectRules: readonly ProjectRule[] = [...projectReferenceRules, ...setRules];

export const allRules: readonly RuleMeta[] = LINTERS.flatMap((linter) =>
  [...fileRules, ...projectRules].filter(({ id }) => linterOf(id) === linter),
);
