// Decides what each pass is shown, and in which requests. It is pure.

import { compareText, groupBy } from '../../core/collections.ts';
import { fileName } from '../../core/paths.ts';
import type { FileRisk } from '../../core/report.ts';
import { describeRisk } from '../../render/risk.ts';
import { diffRows, formatRows, type Row } from './excerpt.ts';
import { type FileKind, kindOf } from './file-kind.ts';
import type { MaskedFile } from './files.ts';
import { type Pass, readersOf } from './passes.ts';
import { withoutReindentation } from './reindent.ts';
import { nearChanges } from './views.ts';

/** The unread lines of a file, or as many of them as fit in one request. */
export interface Section {
  path: string;
  kind: FileKind;
  heading: string;
  rows: readonly Row[];
  /** The passes that need it, each with the rows that it is shown. */
  readers: ReadonlyMap<Pass, readonly Row[]>;
}

const KIND_ORDER: readonly FileKind[] = ['logic', 'test', 'version-bump', 'docs'];
const CONTEXT_LINES = { logic: 12, test: 2, 'version-bump': 2, docs: 1 };
/** Up to this much logic, every pass reads whole functions: they cost little, and all share one cached prefix. */
const SMALL_CHANGE_BYTES = 16_000;

/** A section for each file, riskiest first. That of a file which was read before has no rows. */
export function sectionsOf(
  files: readonly (MaskedFile & { focus: ReadonlySet<number> })[],
  passes: readonly Pass[],
  risks: readonly FileRisk[],
  isTrusted: boolean,
): Section[] {
  const ranks = new Map(risks.map(({ file }, rank) => [file, rank]));
  const sections = files
    .toSorted((a, b) => (ranks.get(a.path) ?? 0) - (ranks.get(b.path) ?? 0))
    .map((file) => {
      const { path, status, focus } = file;
      const kind = kindOf(file);
      const hunks = withoutReindentation(file, focus);
      const isFolded = addedLines(hunks) < addedLines(file.hunks);
      const whole = diffRows({ ...file, hunks }, focus);
      const risk = kind === 'logic' ? risks[ranks.get(path) ?? -1] : undefined;
      const notes = [
        ...(risk ? [describeRisk(risk)] : []),
        ...(isFolded ? ['re-indented lines count as unchanged'] : []),
      ];
      const rows = trim(whole, kind, focus);
      return { path, kind, heading: [`### ${path} (${status})`, ...notes].join(', '), rows };
    });

  const isLarge = sizeOf(sections.filter(({ kind }) => kind === 'logic')) > SMALL_CHANGE_BYTES;
  return sections.map((section) => {
    const { path, kind, rows } = section;
    const needed = readersOf(path, kind, passes, isTrusted);
    // A pass may read less than all of a file only if another reads all of it.
    const mayNarrow = isLarge && kind === 'logic' && rows.length > 0 && needed.some(({ view }) => !view);
    const shown = needed.map((pass) => [pass, (mayNarrow && pass.view?.(rows, path)) || rows] as const);
    return { ...section, readers: new Map(shown.filter(([, seen]) => seen.length > 0 || rows.length === 0)) };
  });
}

/** Logic keeps its whole functions, except for re-indented lines that are far from any other change. */
function trim(whole: readonly Row[], kind: FileKind, focus: ReadonlySet<number>): Row[] {
  const near = new Set(nearChanges(whole, CONTEXT_LINES[kind]));
  // A file that was only re-indented still shows its start, so that it is named.
  if (near.size === 0) return whole.slice(0, 3);
  return whole.filter((row) => near.has(row) || (kind === 'logic' && !focus.has(row.line)));
}

const addedLines = (hunks: MaskedFile['hunks']): number => hunks.reduce((sum, { headCount }) => sum + headCount, 0);

export function formatSection({ heading }: Pick<Section, 'heading'>, rows: readonly Row[]): string {
  return `${heading}\n${formatRows(rows).join('\n')}\n\n`;
}

function sizeOf(sections: readonly Pick<Section, 'heading' | 'rows'>[]): number {
  return sections.reduce((sum, one) => sum + (one.rows.length && Buffer.byteLength(formatSection(one, one.rows))), 0);
}

/** Packs sections into parts of at most `maxBytes`: logic first, beside its folder and its tests. */
export function groupIntoParts(sections: readonly Section[], maxBytes: number): Section[][] {
  const parts: Section[][] = [];
  let room = 0;
  const add = (group: readonly Section[]): void => {
    const size = sizeOf(group);
    if (size > room) {
      parts.push([]);
      room = maxBytes;
    }
    parts.at(-1)?.push(...group);
    room -= size;
  };
  const unread = sections.filter(({ rows }) => rows.length > 0);
  const others = new Set(unread.filter(({ kind }) => kind !== 'logic'));
  const logic = unread.filter(({ kind }) => kind === 'logic');
  const tests = groupBy(others, (section) => section.kind === 'test' && subjectOf(section.path));
  const namesakes = groupBy(logic, ({ path }) => subjectOf(path));

  for (const folder of groupBy(logic, ({ path }) => path.slice(0, path.lastIndexOf('/') + 1)).values()) {
    for (const section of folder) {
      const group = [section];
      const subject = subjectOf(section.path);
      for (const test of tests.get(subject) ?? []) {
        const isOwn = others.has(test) && nearest(test, namesakes.get(subject) ?? []) === section;
        if (isOwn && sizeOf([...group, test]) <= maxBytes && others.delete(test)) group.push(test);
      }
      if (group.length > 1) add(group);
      else for (const piece of split(section, maxBytes)) add([piece]);
    }
  }
  const rest = [...others].sort((a, b) => byKind(a, b) || compareText(a.path, b.path));
  for (const piece of rest.flatMap((section) => split(section, maxBytes))) add([piece]);
  return parts.map((part) => part.sort(byKind));
}

const byKind = (a: Section, b: Section): number => KIND_ORDER.indexOf(a.kind) - KIND_ORDER.indexOf(b.kind);

/** The name that a file shares with its tests: `cart` for `Cart.java`, `CartTest.java` and `test_cart.py`. */
function subjectOf(path: string): string {
  const [stem = ''] = fileName(path).split('.');
  return stem.replace(/^_*(?:test_)?|[_-](?:test|spec)s?$|(?:Test|Spec)s?$/g, '').toLowerCase();
}

/** The candidate that shares the most folder names with a test. */
function nearest(test: Section, candidates: readonly Section[]): Section | undefined {
  const folders = new Set(test.path.split('/'));
  const shared = ({ path }: Section): number => path.split('/').filter((name) => folders.has(name)).length;
  return candidates.reduce<Section | undefined>(
    (best, one) => (best && shared(best) >= shared(one) ? best : one),
    undefined,
  );
}

function split(section: Section, maxBytes: number): Section[] {
  if (sizeOf([section]) <= maxBytes) return [section];
  const pieces: Row[][] = [];
  let room = 0;
  for (const [index, row] of section.rows.entries()) {
    const isAfterGap = section.rows[index - 1]?.position !== row.position - 1;
    const size = Buffer.byteLength(`${isAfterGap ? '...\n' : ''}${formatRows([row])[0]}\n`);
    if (size > room) {
      pieces.push([]);
      room = maxBytes - Buffer.byteLength(`${section.heading}\n\n`);
    }
    pieces.at(-1)?.push(row);
    room -= size;
  }
  return pieces.map((rows) => {
    const inPiece = new Set(rows);
    const shown = [...section.readers].map(([pass, all]) => [pass, all.filter((row) => inPiece.has(row))] as const);
    return { ...section, rows, readers: new Map(shown.filter(([, seen]) => seen.length > 0)) };
  });
}
