import type { Node, ParseError } from 'jsonc-parser';
import type { Fix } from '../../../core/finding.ts';
import { lineLocator } from '../../../core/text.ts';
import { type Data, type KeyPath, MAX_DEPTH, tooDeep } from '../data.ts';
import { jsonc } from './library.ts';

export interface Json extends Data {
  error?: { line: number; message: string };
  /** A fix that takes a top-level key out, and touches nothing else. */
  withoutKey(key: string): Fix | undefined;
}

export function parseJson(text: string): Json {
  assertShallowBrackets(text);
  const lineAt = lineLocator(text);
  let root: Node | undefined;
  const indexes = new Map<Node, Map<unknown, Node>>();
  const entryAt = (path: KeyPath): Node | undefined => {
    root ??= jsonc().parseTree(text);
    let entry = root;
    for (const step of path) {
      const node = entry?.type === 'property' ? entry.children?.[1] : entry;
      if (!node?.children) break;
      // Keys are indexed because the library's lookup scans the whole object for each finding.
      const index =
        indexes.get(node) ??
        new Map(node.children.map((child, at) => [child.type === 'property' ? child.children?.[0]?.value : at, child]));
      indexes.set(node, index);
      if (!index.has(step)) break;
      entry = index.get(step);
    }
    return entry;
  };

  const json: Json = {
    value: undefined,
    rangeOf(path) {
      const line = lineAt(entryAt(path)?.offset ?? 0);
      return { line, endLine: line };
    },
    withoutKey(key) {
      const entry = entryAt([key]);
      if (entry?.type !== 'property') return undefined;
      const siblings = entry.parent?.children ?? [];
      const [before, after] = [siblings[siblings.indexOf(entry) - 1], siblings[siblings.indexOf(entry) + 1]];
      const start = before && !after ? before.offset + before.length : entry.offset;
      const end = after?.offset ?? entry.offset + entry.length;
      const kept = text.slice(text.lastIndexOf('\n', start) + 1, start) + text.slice(end).split('\n', 1)[0];
      return { line: lineAt(start), endLine: lineAt(end), lines: [kept] };
    },
  };

  try {
    return { ...json, value: JSON.parse(text) };
  } catch {
    const errors: ParseError[] = [];
    jsonc().parseTree(text, errors, { disallowComments: true });
    const [first] = errors;
    const code = first ? jsonc().printParseErrorCode(first.error) : 'InvalidCharacter';
    const message = code.replace(/\B[A-Z]/g, ' $&').toLowerCase();
    return { ...json, error: { line: lineAt(Math.min(first?.offset ?? 0, text.trimEnd().length)), message } };
  }
}

/** jsonc-parser recurses even through invalid text, so the depth is checked before it runs. */
function assertShallowBrackets(text: string): void {
  let depth = 0;
  for (const [token] of text.matchAll(/"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|[[\]{}]/g)) {
    if (token === ']' || token === '}') depth = Math.max(0, depth - 1);
    else if (token[0] !== '"' && ++depth > MAX_DEPTH) throw tooDeep();
  }
}
