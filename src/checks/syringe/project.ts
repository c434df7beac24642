import { type Change, reviewedFiles } from '../../core/change.ts';
import { chunks, compareText } from '../../core/collections.ts';
import { messageOf } from '../../core/errors.ts';
import { MAX_FILE_BYTES } from '../../core/limits.ts';
import type { Snapshot } from '../../core/snapshot.ts';
import { reportCap } from '../caps.ts';
import { subtract } from '../introduced.ts';
import { readBuildFiles, unbuiltAmong } from './build-files.ts';
import { decodeSource } from './cpp/lexer.ts';
import type { Hook } from './hook.ts';
import type { ProjectIdentity } from './lists/ownership.ts';
import { isCpp } from './paths.ts';
import { link, type MalformedMacro } from './source/link.ts';
import { isList, type Scanner, type SourceFile } from './source/scan.ts';

/** One side of a change. */
export interface Version {
  /** Every hook and patch, in the order in which they are linked. */
  hooks: Hook[];
  /** Those to check. */
  changed: Set<Hook>;
  /** The unreadable macros that the change brings in. */
  malformed: readonly MalformedMacro[];
}

/** The project at the head, where the hooks to check are those that the change adds or modifies. */
export interface Project extends Version {
  /** The base, where they are the earlier forms of those that kept their name, address and size. */
  before: Version;
  /** C++ files that only list another extension's hooks. */
  lists: SourceFile[];
  identity: ProjectIdentity;
  /** Files with hooks that no project file compiles. */
  unbuilt: Set<string>;
  isIgnored(path: string): boolean;
}

export interface ProjectReader {
  scanner: Scanner;
  isIgnored(path: string): boolean;
  /** Whether the config or the operator names this file as a list. */
  isNamedList(path: string): boolean;
  /** Receives the files that could not be read. */
  failures: string[];
  /** Receives the macros that are used like a hook's, but are not known as one. */
  unknownMacros?: Set<string>;
}

/** This is larger than the usual batch, since only the few files with hooks stay in memory. */
const SCAN_BATCH = 256;

/** The files among `paths` that mention a hook macro, read as C++. */
export async function scanFiles(snapshot: Snapshot, paths: string[], reader: ProjectReader): Promise<SourceFile[]> {
  const sources: SourceFile[] = [];
  for (const batch of chunks(paths, SCAN_BATCH)) {
    for (const [path, { size, bytes }] of await snapshot.files(batch)) {
      if (size > MAX_FILE_BYTES) reportCap('syringe', `\`${path}\` is over 1 MB, and was not searched for hooks.`);
      if (size > MAX_FILE_BYTES || !mayMentionHooks(bytes, reader)) continue;
      const text = decodeSource(bytes);
      try {
        if (reader.scanner.mentionsHooks(text)) sources.push(reader.scanner.scan(path, text));
      } catch (error) {
        reader.failures.push(`\`${path}\`: ${messageOf(error)}`);
      }
    }
  }
  return sources.sort((a, b) => compareText(a.path, b.path));
}

/** Most files have no hooks, and need no decoding to show it unless they are in UTF-16. */
function mayMentionHooks(bytes: Uint8Array, { scanner, unknownMacros }: ProjectReader): boolean {
  const raw = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const text = raw.toString('latin1');
  if (unknownMacros) for (const name of scanner.unknownMacrosIn(text)) unknownMacros.add(name);
  return raw.includes(0) || scanner.mentionsHooks(text);
}

/** Reads the whole project, of which `touched` are the changed files that mention a hook. */
export async function readProject(change: Change, touched: SourceFile[], reader: ProjectReader): Promise<Project> {
  const paths = (await change.head.paths()).filter((path) => !reader.isIgnored(path));
  const reviewed = new Set(reviewedFiles(change).map(({ path }) => path));
  const altered = change.files.filter((file) => file.hunks.length > 0 && isCpp(file.path));
  const otherPaths = paths.filter((path) => isCpp(path) && !reviewed.has(path));
  const basePaths = altered.flatMap((file) => file.basePath ?? []);
  const [others, before, build] = await Promise.all([
    scanFiles(change.head, otherPaths, reader),
    scanFiles(change.base, basePaths, { ...reader, failures: [] }),
    readBuildFiles(change.head, paths),
  ]);

  // A single hook without a body is taken for a mistake, unless the file is named as a list.
  const isOnlyList = (file: SourceFile): boolean => isList(file, reader.isNamedList(file.path) ? 1 : 2);
  const position = (path: string): number => build.order.get(path.toLowerCase()) ?? build.order.size;
  const inLinkOrder = (a: string, b: string): number => position(a) - position(b) || compareText(a, b);
  const all = [...touched, ...others].sort((a, b) => inLinkOrder(a.path, b.path));
  const sources = all.filter((file) => !isOnlyList(file));
  const oldSources = before.filter((file) => !isOnlyList(file));

  const head = link(sources, sources, reader.failures);
  const unaltered = sources.filter(({ path }) => !reviewed.has(path));
  const base = link(oldSources, [...oldSources, ...unaltered], []);
  const oldBodies = new Set(base.hooks.map((hook) => hook.bodySignature()));
  const inReviewedFiles = head.hooks.filter(({ file }) => reviewed.has(file));
  const changed = [
    ...subtract(inReviewedFiles, base.hooks, (hook) => hook.signature()),
    // A hook in an untouched file changes with the body that it shares.
    ...head.hooks.filter(
      (hook) => !reviewed.has(hook.file) && reviewed.has(hook.bodyFile) && !oldBodies.has(hook.bodySignature()),
    ),
  ];
  const shapeOf = ({ name, address, size }: Hook): string => `${name} ${address} ${size}`;
  const shapes = new Set(changed.map(shapeOf));
  const malformed = head.malformed.filter(({ file }) => reviewed.has(file));
  const unbuilt = unbuiltAmong([...new Set(head.hooks.map(({ file }) => file))], build);
  return {
    hooks: head.hooks,
    changed: new Set(changed),
    before: {
      hooks: [...base.hooks, ...head.hooks.filter(({ file }) => !reviewed.has(file))].sort((a, b) =>
        inLinkOrder(a.file, b.file),
      ),
      changed: new Set(base.hooks.filter((hook) => shapes.has(shapeOf(hook)))),
      malformed: [],
    },
    malformed: subtract(malformed, base.malformed, ({ text, problem }) => text + problem),
    lists: all.filter(isOnlyList),
    identity: { buildNames: build.names, hookNames: new Set([...head.hooks, ...base.hooks].map(({ name }) => name)) },
    // A file that a change touches is meant to be built, even if the project file is yet to follow.
    unbuilt: new Set(unbuilt.filter((path) => !change.baseSha || !reviewed.has(path))),
    isIgnored: reader.isIgnored,
  };
}
