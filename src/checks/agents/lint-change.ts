import type { Change, ChangedFile } from '../../core/change.ts';
import type { CheckContext, CheckResult } from '../../core/check.ts';
import { pathClassifier } from '../../core/classify.ts';
import { chunks, groupBy } from '../../core/collections.ts';
import { type Diagnostic, identityOf } from '../../core/finding.ts';
import { fileName } from '../../core/paths.ts';
import { READ_BATCH } from '../../core/snapshot.ts';
import type { LintConfig } from './config.ts';
import { affectsOthers, type FileInfo } from './discover.ts';
import { type LintedFile, lintFile, toDiagnostic, unreadable } from './lint-file.ts';
import { type LintRequest, linterOf } from './linters.ts';
import { openProject, type Project } from './project.ts';
import { RULES } from './rules/index.ts';
import { parentOf } from './tree.ts';

type LintContext = CheckContext<LintConfig, LintRequest>;

/** A custom field that this many files use is treated as the project's convention. */
const CONVENTION_FILES = 3;

const PROJECT_RULES = RULES.filter((rule) => rule.input === 'project');
const MULTI_FILE_RULES = new Set(PROJECT_RULES.filter(({ spansFiles }) => spansFiles).map(({ id }) => id));

/**
 * Lints both sides of a change and returns what only the head has. `findIntroduced` compares changed files alone,
 * which would miss a link whose target was deleted, or a name that collides with an existing one.
 */
export async function lintChange(change: Change, context: LintContext): Promise<CheckResult> {
  const focus = context.settings?.focus;
  const head = await openProject(change.head, context.config);
  const agentFiles = await filesToLint(head, change, context);
  const { diagnostics, summaries } = await lintSide(head, agentFiles, context);
  // Low-confidence findings are matters of style, so a review of a change leaves them out.
  const wanted = deduplicate([...diagnostics, ...brokenLinks(head, context)]).filter(
    ({ rule, confidence }) => (!focus || linterOf(rule) === focus) && (confidence !== 'low' || !change.baseSha),
  );
  const added = wanted.length > 0 ? await withoutExisting(wanted, change, head, agentFiles, context) : [];

  // A finding about a whole file is identified by its skill or agent name, so that its id survives a move.
  const names = new Map(summaries.map(({ path, names: [name] }) => [path, name]));
  return {
    diagnostics: added.map((one) =>
      one.identity === one.file ? { ...one, identity: names.get(one.file) ?? one.file } : one,
    ),
    coverage: { read: agentFiles.map(({ path }) => path) },
  };
}

async function withoutExisting(
  diagnostics: Diagnostic[],
  change: Change,
  head: Project,
  agentFiles: FileInfo[],
  context: LintContext,
): Promise<Diagnostic[]> {
  if ((await change.base.paths()).length === 0) {
    const changed = new Set(change.files.map(({ path }) => path));
    return diagnostics.filter(({ file }) => changed.has(file));
  }
  const base = await openProject(change.base, context.config);
  const renamed = new Map(change.files.flatMap(({ basePath, path }) => (basePath ? [[basePath, path]] : [])));
  const headPath = (path: string): string => renamed.get(path) ?? path;
  const linted = new Set(agentFiles.map(({ path }) => path));
  const counterparts = base.agentFiles.filter(({ path }) => linted.has(headPath(path)) || !head.tree.has(path));
  const before = await lintSide(base, counterparts, context);

  const keyOf = (one: Diagnostic, path: string): string => {
    const identity = identityOf({ ...one, identity: one.identity?.replace(one.file, path) }, []);
    return MULTI_FILE_RULES.has(one.rule) ? identity : `${path}\n${identity}`;
  };
  const old = groupBy(deduplicate(before.diagnostics), (one) => keyOf(one, headPath(one.file)));
  return diagnostics.filter((one) => !old.get(keyOf(one, one.file))?.pop());
}

/** Agent files refer to each other, so all are linted. Docs can be many, so only the affected ones are. */
async function filesToLint(project: Project, change: Change, { config, settings }: LintContext): Promise<FileInfo[]> {
  const focus = settings?.focus;
  const changed = new Map(change.files.map((file) => [file.path, file]));
  const classify = pathClassifier(config.ignore, '');
  const candidates = project.agentFiles.filter(({ path, kind, linter }) => {
    const exclusion = changed.get(path)?.exclusion ?? classify(path);
    const isWanted = !focus || focus === linter || ((focus === 'hooks' || focus === 'cross-file') && kind !== 'doc');
    // A generated skill still has to load, so it is linted. Generated docs are skipped.
    const isExcluded =
      exclusion === 'generated'
        ? kind === 'doc' || classify(path)
        : exclusion && exclusion !== 'too-large' && exclusion !== 'binary';
    return isWanted && !isExcluded;
  });
  const isUnchangedDoc = ({ kind, path }: FileInfo): boolean => kind === 'doc' && !changed.has(path);
  const isAffected =
    change.files.some(affectsOthers) || candidates.some(({ path, kind }) => kind !== 'doc' && changed.has(path));
  const agentFiles = candidates.filter((info) => !isUnchangedDoc(info) && (isAffected || info.kind === 'doc'));

  // An unchanged doc is linted only if it mentions a file that was deleted or renamed.
  const gone = change.files.flatMap(({ status, basePath }) => (basePath && status !== 'modified' ? basePath : []));
  const names = [...new Set(gone.map(fileName))].flatMap((name) => [name, name.replaceAll(' ', '%20')]);
  const docs = new Map((names.length > 0 ? candidates.filter(isUnchangedDoc) : []).map((doc) => [doc.path, doc]));
  for await (const [path, text] of project.snapshot.texts([...docs.keys()])) {
    if (!names.some((name) => text.includes(name))) docs.delete(path);
  }
  return [...agentFiles, ...docs.values()];
}

async function lintSide(project: Project, agentFiles: FileInfo[], { eachFile, settings }: LintContext) {
  const linted: LintedFile[] = [];
  for (const batch of chunks(agentFiles, READ_BATCH)) {
    const byPath = new Map(batch.map((info) => [info.path, info]));
    await project.snapshot.files([...byPath.keys()]);
    // The files are passed as deleted so that `eachFile` does not prefetch them, since this may be the base side.
    const files = batch.map(
      ({ path }): ChangedFile => ({ path, status: 'deleted', readable: true, plainDiff: true, hunks: [] }),
    );
    const results = await eachFile(files, ({ path }) =>
      lintFile(byPath.get(path) as FileInfo, project, settings?.focus),
    );
    linted.push(...results.values());
  }
  const summaries = linted.flatMap(({ summary }) => summary ?? []);
  const diagnostics = linted.flatMap((file) => file.diagnostics);
  markConventions(diagnostics);
  for (const rule of PROJECT_RULES) {
    for (const init of await rule.find({ files: summaries, project }))
      diagnostics.push(toDiagnostic(rule, init.file, init));
  }
  return { diagnostics, summaries };
}

function markConventions(diagnostics: Diagnostic[]): void {
  const own = diagnostics.filter(({ rule, confidence }) => rule.endsWith('/custom-field') && confidence === 'medium');
  for (const same of groupBy(own, (one) => identityOf(one, [])).values()) {
    if (same.length >= CONVENTION_FILES)
      for (const one of same) one.benignReason = `the project uses \`${one.identity}\` as a field of its own`;
  }
}

/** Two rules can report the same text on the same line, and only the first is kept. */
function deduplicate(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const groups = groupBy(diagnostics, ({ file, line, description }) => `${file}\n${line}\n${description}`);
  return [...groups.values()].flatMap((same) => same.slice(0, 1));
}

function brokenLinks({ agentFiles }: Project, { settings }: LintContext): Diagnostic[] {
  const byPath = new Map(agentFiles.map((info) => [info.path, info]));
  return [...(settings?.brokenLinks ?? [])].flatMap(([path, why]) => {
    const info = byPath.get(path);
    if (info) return unreadable(info, why, info.kind === 'doc' ? 'low' : 'high');
    const folder = /(?:^|\/)(skills|agents|commands)(?:\/|$)/.exec(path)?.[1];
    const linter = folder === 'agents' ? 'agent' : folder === 'commands' ? 'prompt' : 'skills';
    return folder || (why.includes('loop') && parentOf(path) === '')
      ? unreadable({ path, linter }, why, folder ? 'medium' : 'low')
      : [];
  });
}
