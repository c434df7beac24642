import { LINTERS, linterOf } from '../linters.ts';
import type { AgentRule } from '../rule.ts';
import { ignoredInPlugin } from './agent/ignored-in-plugin.ts';
import { agentInvalidName } from './agent/invalid-name.ts';
import { agentMissingDescription } from './agent/missing-description.ts';
import { agentMissingFrontmatter } from './agent/missing-frontmatter.ts';
import { agentMissingName } from './agent/missing-name.ts';
import { agentNoInstructions } from './agent/no-instructions.ts';
import { agentsFileUnread } from './claudemd/agents-file-unread.ts';
import { deadImport } from './claudemd/dead-import.ts';
import { deadScript } from './claudemd/dead-script.ts';
import { platitudes } from './claudemd/platitudes.ts';
import { repeatsReadme } from './claudemd/repeats-readme.ts';
import { memoryTooLong } from './claudemd/too-long.ts';
import { contradictoryRules } from './cross-file/contradictory-rules.ts';
import { duplicateName } from './cross-file/duplicate-name.ts';
import { duplicateRule } from './cross-file/duplicate-rule.ts';
import { toolNotGranted } from './cross-file/tool-not-granted.ts';
import { unknownAgent } from './cross-file/unknown-agent.ts';
import { unknownSkill } from './cross-file/unknown-skill.ts';
import { deadAnchor } from './docs/dead-anchor.ts';
import { docsFiller } from './docs/filler.ts';
import { longSection } from './docs/long-section.ts';
import { noCodeLanguage } from './docs/no-code-language.ts';
import { deadMatcher } from './hooks/dead-matcher.ts';
import { hookDownloadToShell } from './hooks/download-to-shell.ts';
import { ignoredMatcher } from './hooks/ignored-matcher.ts';
import { invalidShape } from './hooks/invalid-shape.ts';
import { missingScript } from './hooks/missing-script.ts';
import { missingWrapper } from './hooks/missing-wrapper.ts';
import { notExecutable } from './hooks/not-executable.ts';
import { relativeScript } from './hooks/relative-script.ts';
import { timeoutUnit } from './hooks/timeout-unit.ts';
import { unknownEvent } from './hooks/unknown-event.ts';
import { hookUnknownField } from './hooks/unknown-field.ts';
import { unquotedPath } from './hooks/unquoted-path.ts';
import { hookUnsupported } from './hooks/unsupported.ts';
import { badPath } from './plugin/bad-path.ts';
import { deadSource } from './plugin/dead-source.ts';
import { duplicateHooks } from './plugin/duplicate-hooks.ts';
import { invalidManifest } from './plugin/invalid-manifest.ts';
import { invalidMarketplace } from './plugin/invalid-marketplace.ts';
import { invalidToolSchema } from './plugin/invalid-tool-schema.ts';
import { looseToolSchema } from './plugin/loose-tool-schema.ts';
import { misplacedComponent } from './plugin/misplaced-component.ts';
import { reservedName } from './plugin/reserved-name.ts';
import { pluginUnknownField } from './plugin/unknown-field.ts';
import { pluginVersion } from './plugin/version.ts';
import { invalidJsonExample } from './prompt/invalid-json-example.ts';
import { jsonWithoutShape } from './prompt/json-without-shape.ts';
import { onlyProhibitions } from './prompt/only-prohibitions.ts';
import { accidentalInjection } from './shared/accidental-injection.ts';
import { argumentHint } from './shared/argument-hint.ts';
import { bareBash } from './shared/bare-bash.ts';
import { customField } from './shared/custom-field.ts';
import { deadLink } from './shared/dead-link.ts';
import { deadPath } from './shared/dead-path.ts';
import { downloadToShell } from './shared/download-to-shell.ts';
import { encoding } from './shared/encoding.ts';
import { headingJump } from './shared/heading-jump.ts';
import { hintNotText } from './shared/hint-not-text.ts';
import { invalidJson } from './shared/invalid-json.ts';
import { invalidValue } from './shared/invalid-value.ts';
import { invalidYaml } from './shared/invalid-yaml.ts';
import { invisibleUnicode } from './shared/invisible-unicode.ts';
import { noOutputFormat } from './shared/no-output-format.ts';
import { readOnlyWrites } from './shared/read-only-writes.ts';
import { shouting } from './shared/shouting.ts';
import { stepByStep } from './shared/step-by-step.ts';
import { tooLong } from './shared/too-long.ts';
import { tooManyInjections } from './shared/too-many-injections.ts';
import { truncatedValue } from './shared/truncated-value.ts';
import { unclosedFence } from './shared/unclosed-fence.ts';
import { unknownField } from './shared/unknown-field.ts';
import { unknownModel } from './shared/unknown-model.ts';
import { unknownTool } from './shared/unknown-tool.ts';
import { unreadableFile } from './shared/unreadable-file.ts';
import { vagueInstructions } from './shared/vague-instructions.ts';
import { agentContradictsTools } from './skills/agent-contradicts-tools.ts';
import { agentWithoutFork } from './skills/agent-without-fork.ts';
import { descriptionBudget } from './skills/description-budget.ts';
import { descriptionTooLong } from './skills/description-too-long.ts';
import { forkWithoutAgent } from './skills/fork-without-agent.ts';
import { indistinctTrigger } from './skills/indistinct-trigger.ts';
import { skillInvalidName } from './skills/invalid-name.ts';
import { largeExample } from './skills/large-example.ts';
import { skillMissingDescription } from './skills/missing-description.ts';
import { skillMissingFrontmatter } from './skills/missing-frontmatter.ts';
import { skillMissingName } from './skills/missing-name.ts';
import { nameMismatch } from './skills/name-mismatch.ts';
import { skillNoInstructions } from './skills/no-instructions.ts';
import { noTrigger } from './skills/no-trigger.ts';
import { notInvocable } from './skills/not-invocable.ts';
import { researchDelegates } from './skills/research-delegates.ts';
import { skillTooLong } from './skills/too-long.ts';
import { tooManyJobs } from './skills/too-many-jobs.ts';
import { unguardedSideEffect } from './skills/unguarded-side-effect.ts';
import { vagueDescription } from './skills/vague-description.ts';
import { wrongFileName } from './skills/wrong-file-name.ts';

/** The rules run in this order, and where two say the same about a line, the earlier one is reported. */
export const RULES: readonly AgentRule[] = [
  [wrongFileName, skillMissingFrontmatter, skillMissingName, skillInvalidName, nameMismatch, skillMissingDescription],
  [descriptionTooLong, noTrigger, vagueDescription, tooManyJobs, unguardedSideEffect, notInvocable],
  [readOnlyWrites, researchDelegates, skillTooLong, largeExample, skillNoInstructions],
  [forkWithoutAgent, agentWithoutFork, agentContradictsTools],
  [agentMissingFrontmatter, agentMissingName, agentInvalidName, agentMissingDescription],
  [ignoredInPlugin, agentNoInstructions],
  [missingWrapper, invalidShape, unknownEvent, hookUnknownField, hookUnsupported, timeoutUnit],
  [deadMatcher, ignoredMatcher, missingScript, notExecutable, relativeScript, unquotedPath, hookDownloadToShell],
  [invalidManifest, pluginUnknownField, badPath, duplicateHooks, misplacedComponent, pluginVersion],
  [invalidMarketplace, deadSource, reservedName, invalidToolSchema, looseToolSchema],
  [deadImport, deadScript, memoryTooLong, agentsFileUnread, repeatsReadme, platitudes],
  [longSection, noCodeLanguage, docsFiller, invalidJsonExample, jsonWithoutShape, onlyProhibitions],
  toolNotGranted,
  [invalidYaml, truncatedValue, unknownField, customField, invalidValue, unknownModel, hintNotText],
  [unknownTool, bareBash, accidentalInjection, downloadToShell, tooManyInjections],
  [deadLink, deadPath],
  [unclosedFence, stepByStep, vagueInstructions, shouting, noOutputFormat, tooLong, headingJump, argumentHint],
  [unreadableFile, encoding, invisibleUnicode, invalidJson],
  [unknownAgent, unknownSkill, deadAnchor],
  [duplicateName, contradictoryRules, duplicateRule, descriptionBudget, indistinctTrigger],
].flat(2);

export const RULES_BY_LINTER = LINTERS.flatMap((linter) => RULES.filter(({ id }) => linterOf(id) === linter));
