import { type Change, reviewedFiles } from '../../core/change.ts';
import type { CheckContext, CheckResult } from '../../core/check.ts';
import { compareText, groupBy } from '../../core/collections.ts';
import { pathMatcher } from '../../core/globs.ts';
import type { SyringeConfig } from './config.ts';
import { findConflicts } from './conflicts.ts';
import type { HookFinding } from './finding.ts';
import { type Hook, hex, type ListedHook } from './hook.ts';
import { configuredLists, loadReferences } from './lists/references.ts';
import type { MachineResult } from './machine/check-all.ts';
import { checkMachineCode, type MachineOptions } from './machine/index.ts';
import { isCpp } from './paths.ts';
import { type ProjectReader, readProject, scanFiles, type Version } from './project.ts';
import type { CheckedHook } from './section.ts';
import type { SyringeSettings } from './settings.ts';
import { SiteIndex } from './site-index.ts';
import { Scanner } from './source/scan.ts';
import { checkBodies, checkSize, reportMalformed } from './source-rules.ts';

/** A macro whose first or second argument is an address. Other projects have macros of these names too. */
const HAS_ADDRESS = /^[^,]*(?:,[^,]*)?\b0x[\da-f]{5}/i;

const MAX_STRANGERS = 3;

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
    strangers: syringe.isAsked ? new Set() : undefined,
    isIgnored: (path) => isConfigIgnored(path) || configured.includes(path),
    isNamedList: (path) => onDisk.some((named) => named.replaceAll('\\', '/').endsWith(`/${path}`)),
  };

  const changedPaths = reviewedFiles(change)
    .map(({ path }) => path)
    .filter((path) => isCpp(path) && !reader.isIgnored(path));
  // Asked for by name, the check goes on to read the project, which git can list meanwhile.
  const [touched] = await Promise.all([
    scanFiles(change.head, changedPaths, reader),
    syringe.isAsked && change.head.paths(),
  ]);
  const nothing = { diagnostics: [], failures: reader.failures };
  if (touched.every(({ uses, exported }) => uses.length + exported.length === 0) && !syringe.isAsked) return nothing;

  const project = await readProject(change, touched, reader);
  const { hooks, changed } = project;
  const usesSyringe = hooks.length > 0 || project.malformed.some(({ text }) => HAS_ADDRESS.test(text));
  const malformed = usesSyringe ? project.malformed.map(reportMalformed) : [];
  if (changed.size === 0 && !syringe.isAsked) {
    return { ...nothing, diagnostics: malformed, fields: usesSyringe ? { hooks: [] } : undefined };
  }

  const references = await loadReferences({ head: change.head, project, config: config.syringe, scanner, onDisk });
  const judge = (version: Version) =>
    applyRules(version, references.hooks, { settings: syringe, loader: config.syringe.loader });
  const now = await judge(project);
  const isComparable = now.findings.length > 0 && project.before.changed.size > 0;
  const compared = isComparable ? excuseOld(now.findings, (await judge(project.before)).findings) : now.findings;
  const findings = compared.map((found) => excuseUnbuilt(found, project.unbuilt));
  const byHook = groupBy(findings, ({ hook }) => hook);
  return {
    diagnostics: [...findings.map(({ diagnostic }) => diagnostic), ...malformed],
    fields: {
      hooks: [...changed]
        .sort((a, b) => compareText(a.file, b.file) || a.line - b.line)
        .map((hook) => describe(hook, byHook.get(hook) ?? [])),
    },
    notes: [
      ...[...(reader.strangers ?? [])].slice(0, MAX_STRANGERS).map(strangerNote),
      ...references.notes,
      ...now.notes,
    ],
    failures: [...reader.failures, ...references.failures, ...now.failures],
  };
}

async function applyRules(
  { hooks, changed }: Version,
  listed: ListedHook[],
  options: Omit<MachineOptions, 'index'>,
): Promise<Omit<MachineResult, 'padding'>> {
  const index = new SiteIndex<Hook | ListedHook>([...hooks, ...listed]);
  const machine = await checkMachineCode([...changed], { ...options, index });
  const findings = [
    ...[...changed].flatMap((hook) => checkSize(hook, index, machine.padding.get(hook))),
    ...findConflicts(hooks, changed, index),
    ...checkBodies(changed),
    ...machine.findings,
  ];
  return { ...machine, findings };
}

/** A fault that a hook had before the change is still shown, as a note: the change did not bring it in. */
function excuseOld(findings: HookFinding[], before: HookFinding[]): HookFinding[] {
  const keyOf = ({ diagnostic: { rule, identity, severity } }: HookFinding): string =>
    `${rule} ${severity} ${identity}`;
  const old = new Set(before.map(keyOf));
  return findings.map((found) => {
    if (!old.has(keyOf(found))) return found;
    const suggestion = `This is older than the change. ${found.diagnostic.suggestion}`;
    return { ...found, diagnostic: { ...found.diagnostic, severity: 'low', suggestion } };
  });
}

/** Code that is not compiled crashes nothing, and conflicts with nothing. */
function excuseUnbuilt(found: HookFinding, unbuilt: ReadonlySet<string>): HookFinding {
  const { hook, other, diagnostic } = found;
  const file = [hook.file, other && 'file' in other ? other.file : ''].find((path) => unbuilt.has(path));
  if (!file) return found;
  const suggestion = `No \`.vcxproj\` compiles \`${file}\`, so this matters only once one does. ${diagnostic.suggestion}`;
  return { ...found, diagnostic: { ...diagnostic, severity: 'low', suggestion } };
}

function strangerNote(macro: string): string {
  return `Warning: \`${macro}\` is used like a hook, and was not checked. If it is one, add \`${macro}: DEFINE_HOOK\` under \`syringe.aliases\` in the config.`;
}

function describe({ kind, file, line, name, address, size, returns }: Hook, findings: HookFinding[]): CheckedHook {
  return {
    isPatch: kind !== 'hook',
    file,
    line,
    name,
    address: hex(address),
    size,
    returns: returns.map((target) => (target === undefined ? '?' : target === 0 ? '0' : hex(target))),
    flagged: findings.map(({ diagnostic: { rule, file, line } }) => ({ rule, file, line })),
  };
}
