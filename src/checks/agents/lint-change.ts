import type { Change, ChangedFile } from '../../core/change.ts';
import type { CheckContext } from '../../core/check.ts';
import { pathClassifier } from '../../core/classify.ts';
import { chunks, groupBy } from '../../core/collections.ts';
import { type Diagnostic, identityOf } from '../../core/finding.ts';
import { fileName } from '../../core/paths.ts';
import { READ_BATCH } from '../../core/snapshot.ts';
import type { LintConfig } from './config.ts';
import { affectsOthers, type Subject } from './discover.ts';
import { type LintedFile, lintFile, toDiagnostic, unreadable } from './lint-file.ts';
import type { LintRequest } from './linters.ts';
import { linterOf } from './linters.ts';
import { type OpenProject, openProject } from './project.ts';
import { RULES } from './rules/index.ts';
import type { Summary } from './summary.ts';
import { parentOf } from './tree.ts';

type LintContext = CheckContext<LintConfig, LintRequest>;

/** A field of one's own that this many files share is a convention, not a slip. */
const CONVENTION_FILES = 3;

const PROJECT_RULES = RULES.filter((rule) => rule.input === 'project');
const MULTI_FILE_RULES = new Set(PROJECT_RULES.filter(({ spansFiles }) => spansFiles).map(({ id }) => id));

/**
 * Lints both sides of a change and returns what only the head has. `findIntroduced` compares changed files alone,
 * which would miss a link that dies with its target, or a name that collides with an old one.
 */
export async function lintChange(change: Change, context: LintContext): Promise<Diagnostic[]> {
  const focus = context.settings?.focus;
  const head = await openProject(change.head, context.config);
  const subjects = await subjectsToLint(head, change, context);
  const { diagnostics, summaries } = await lintSide(head, subjects, context);
  // A review of a change is no place for taste.
  const wanted = merge([...diagnostics, ...brokenLinks(head, context)]).filter(
    ({ rule, confidence }) => (!focus || linterOf(rule) === focus) && (confidence !== 'low' || !change.baseSha),
  );
  const added = wanted.length > 0 ? await withoutOld(wanted, change, head, subjects, context) : [];

  // A finding about a whole file goes by the file's own name, so that its id survives a move.
  const names = new Map(summaries.map(({ path, names: [name] }) => [path, name]));
  return added.map((one) => (one.identity === one.file ? { ...one, identity: names.get(one.file) ?? one.file } : one));
}

async function withoutOld(
  diagnostics: Diagnostic[],
  change: Change,
  head: OpenProject,
  subjects: Subject[],
  context: LintContext,
): Promise<Diagnostic[]> {
  if ((await change.base.paths()).length === 0) {
    const changed = new Set(change.files.map(({ path }) => path));
    return diagnostics.filter(({ file }) => changed.has(file));
  }
  const base = await openProject(change.base, context.config);
  const renamed = new Map(change.files.flatMap(({ basePath, path }) => (basePath ? [[basePath, path]] : [])));
  const headPath = (path: string): string => renamed.get(path) ?? path;
  const linted = new Set(subjects.map(({ path }) => path));
  const counterparts = base.subjects.filter(({ path }) => linted.has(headPath(path)) || !head.tree.has(path));
  const before = await lintSide(base, counterparts, context);

  const keyOf = (one: Diagnostic, path: string): string => {
    const identity = identityOf({ ...one, identity: one.identity?.replace(one.file, path) }, []);
    return MULTI_FILE_RULES.has(one.rule) ? identity : `${path}\n${identity}`;
  };
  const old = groupBy(merge(before.diagnostics), (one) => keyOf(one, headPath(one.file)));
  return diagnostics.filter((one) => !old.get(keyOf(one, one.file))?.pop());
}

/** Every agent file, as they refer to each other. Of the docs, which can be many, only those that the change can affect. */
async function subjectsToLint(
  project: OpenProject,
  change: Change,
  { config, settings: lint }: LintContext,
): Promise<Subject[]> {
  const changed = new Map(change.files.map((file) => [file.path, file]));
  const classify = pathClassifier(config.ignore, '');
  const candidates = project.subjects.filter(({ path, kind, linter }) => {
    const exclusion = changed.get(path)?.exclusion ?? classify(path);
    const isWanted =
      !lint?.focus ||
      lint.focus === linter ||
      ((lint.focus === 'hooks' || lint.focus === 'cross-file') && kind !== 'doc');
    // A generated skill still has to load, but generated docs are not ours to mend.
    const isExcluded =
      exclusion === 'generated'
        ? kind === 'doc' || classify(path)
        : exclusion && exclusion !== 'too-large' && exclusion !== 'binary';
    return isWanted && !isExcluded;
  });
  const isQuietDoc = ({ kind, path }: Subject): boolean => kind === 'doc' && !changed.has(path);
  const isAffected =
    change.files.some(affectsOthers) || candidates.some(({ path, kind }) => kind !== 'doc' && changed.has(path));
  const subjects = candidates.filter((subject) => !isQuietDoc(subject) && (isAffected || subject.kind === 'doc'));

  const gone = [
    ...new Set(
      change.files.flatMap(({ status, basePath }) => (basePath && status !== 'modified' ? fileName(basePath) : [])),
    ),
  ];
  const names = gone.flatMap((name) => [name, name.replaceAll(' ', '%20')]);
  const docs =
    gone.length > 0 ? new Map(candidates.filter(isQuietDoc).map((doc) => [doc.path, doc])) : new Map<string, Subject>();
  for await (const [path, text] of project.snapshot.texts([...docs.keys()])) {
    if (!names.some((name) => text.includes(name))) docs.delete(path);
  }
  return [...subjects, ...docs.values()];
}

async function lintSide(
  project: OpenProject,
  subjects: Subject[],
  { eachFile, settings: lint }: LintContext,
): Promise<{ diagnostics: Diagnostic[]; summaries: Summary[] }> {
  const linted: LintedFile[] = [];
  for (const batch of chunks(subjects, READ_BATCH)) {
    const byPath = new Map(batch.map((subject) => [subject.path, subject]));
    await project.snapshot.files([...byPath.keys()]);
    // `eachFile` reads nothing ahead for a deleted file, which suits either side.
    const files = batch.map(
      ({ path }): ChangedFile => ({ path, status: 'deleted', readable: true, plainDiff: true, hunks: [] }),
    );
    const results = await eachFile(files, ({ path }) => lintFile(byPath.get(path) as Subject, project, lint?.focus));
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

/** Two linters, or two rules, may say the same of one line. */
function merge(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [
    ...groupBy(diagnostics, ({ file, line, description }) => `${file}\n${line}\n${description}`).values(),
  ].flatMap((same) => same.slice(0, 1));
}

function brokenLinks({ subjects }: OpenProject, { settings: lint }: LintContext): Diagnostic[] {
  const byPath = new Map(subjects.map((subject) => [subject.path, subject]));
  return [...(lint?.brokenLinks ?? [])].flatMap(([path, why]) => {
    const subject = byPath.get(path);
    if (subject) return unreadable(subject, why, subject.kind === 'doc' ? 'low' : 'high');
    const folder = /(?:^|\/)(skills|agents|commands)(?:\/|$)/.exec(path)?.[1];
    const linter = folder === 'agents' ? 'agent' : folder === 'commands' ? 'prompt' : 'skills';
    return folder || (why.includes('loop') && parentOf(path) === '')
      ? unreadable({ path, linter }, why, folder ? 'medium' : 'low')
      : [];
  });
}
