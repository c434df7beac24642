import { type Change, reviewedFiles } from '../../core/change.ts';
import type { CheckContext, CheckResult } from '../../core/check.ts';
import { compareText, groupBy } from '../../core/collections.ts';
import type { Diagnostic } from '../../core/finding.ts';
import { pathMatcher } from '../../core/globs.ts';
import { applyRules } from './apply-rules.ts';
import type { SyringeConfig } from './config.ts';
import { type Hook, hex, isOwn } from './hook.ts';
import { configuredLists, loadReferences } from './lists/references.ts';
import { isCpp } from './paths.ts';
import { type ProjectReader, readProject, scanFiles, type Version } from './project.ts';
import type { CheckedHook } from './section.ts';
import type { SyringeSettings } from './settings.ts';
import { Scanner } from './source/scan.ts';

/** A macro whose first or second argument is an address. Other projects have macros of these names too. */
const HAS_ADDRESS = /^[^,]*(?:,[^,]*)?\b0x[\da-f]{5}/i;

const MAX_UNKNOWN_MACROS = 3;

export async function checkHooks(
  change: Change,
  { config, settings: syringe = {} }: CheckContext<{ syringe: SyringeConfig }, SyringeSettings>,
): Promise<CheckResult<{ hooks?: CheckedHook[] }>> {
  const onDisk = syringe.references ?? [];
  const configured = configuredLists(config.syringe);
  const isConfigIgnored = pathMatcher(config.ignore);
  const scanner = new Scanner(config.syringe.aliases);
  const reader: ProjectReader = {
    scanner,
    failures: [],
    unknownMacros: syringe.isAsked ? new Set() : undefined,
    isIgnored: (path) => isConfigIgnored(path) || configured.includes(path),
    isNamedList: (path) => onDisk.some((named) => named.replaceAll('\\', '/').endsWith(`/${path}`)),
  };

  const changedPaths = reviewedFiles(change)
    .map(({ path }) => path)
    .filter((path) => isCpp(path) && !reader.isIgnored(path));
  // `check-hooks` always goes on to read the project, so git can list its files meanwhile.
  const [touched] = await Promise.all([
    scanFiles(change.head, changedPaths, reader),
    syringe.isAsked && change.head.paths(),
  ]);
  const coverage = { read: changedPaths };
  const nothing = { diagnostics: [], coverage, failures: reader.failures };
  if (touched.every(({ uses, exported }) => uses.length + exported.length === 0) && !syringe.isAsked) return nothing;

  const project = await readProject(change, touched, reader);
  const { hooks, changed } = project;
  const usesSyringe = hooks.length > 0 || project.malformed.some(({ text }) => HAS_ADDRESS.test(text));
  if (!usesSyringe) project.malformed = [];
  const { loader } = config.syringe;
  if (changed.size === 0 && !syringe.isAsked) {
    const { diagnostics } = await applyRules(project, [], loader, {});
    return { ...nothing, diagnostics, fields: usesSyringe ? { hooks: [] } : undefined };
  }

  const references = await loadReferences(change.head, project, config.syringe, scanner, onDisk);
  const apply = (version: Version) => applyRules(version, references.hooks, loader, syringe);
  const now = await apply(project);
  const isComparable = now.diagnostics.some(({ hook }) => hook) && project.before.changed.size > 0;
  const keyOf = ({ rule, severity, identity }: Diagnostic): string => `${rule} ${severity} ${identity}`;
  const old = new Set(isComparable ? (await apply(project.before)).diagnostics.map(keyOf) : []);
  const unknownMacros = [...(reader.unknownMacros ?? [])].slice(0, MAX_UNKNOWN_MACROS);
  const byHook = groupBy(now.diagnostics, ({ hook }) => hook);
  return {
    diagnostics: now.diagnostics.map(({ hook, other, ...diagnostic }) => {
      const dated = old.has(keyOf(diagnostic)) ? downgrade(diagnostic, 'This is older than the change.') : diagnostic;
      const file = [hook, other]
        .map((side) => (side && isOwn(side) ? side.file : ''))
        .find((path) => project.unbuilt.has(path));
      return file
        ? downgrade(dated, `No \`.vcxproj\` compiles \`${file}\`, so this matters only once one does.`)
        : dated;
    }),
    coverage,
    fields: {
      hooks: [...changed]
        .sort((a, b) => compareText(a.file, b.file) || a.line - b.line)
        .map((hook) => describe(hook, byHook.get(hook) ?? [])),
    },
    notes: [...unknownMacros.map(unknownMacroNote), ...references.notes, ...now.notes],
    failures: [...reader.failures, ...references.failures, ...now.failures],
  };
}

function downgrade(diagnostic: Diagnostic, reason: string): Diagnostic {
  return { ...diagnostic, severity: 'low', suggestion: `${reason} ${diagnostic.suggestion}` };
}

function unknownMacroNote(macro: string): string {
  return `Warning: \`${macro}\` is used like a hook, and was not checked. If it is one, add \`${macro}: DEFINE_HOOK\` under \`syringe.aliases\` in the config.`;
}

function describe({ kind, file, line, name, address, size, returns }: Hook, diagnostics: Diagnostic[]): CheckedHook {
  return {
    isPatch: kind !== 'hook',
    file,
    line,
    name,
    address: hex(address),
    size,
    returns: returns.map((target) => (target === undefined ? '?' : target === 0 ? '0' : hex(target))),
    flagged: diagnostics.map(({ rule, file, line }) => ({ rule, file, line })),
  };
}
