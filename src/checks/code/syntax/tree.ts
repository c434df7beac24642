import { createRequire } from 'node:module';
import type { NapiConfig, SgNode } from '@ast-grep/napi';
import type { Grammar } from '../languages.ts';
import { Node } from './node.ts';

const require = createRequire(import.meta.url);
let hasDynamicGrammars = false;

// A tree takes some fifty times its text in native memory. The collector cannot see that, and so frees trees too late.
const COLLECT_AFTER_CHARACTERS = 1_500_000;
let uncollected = 0;

function collectOldTrees(length: number): void {
  uncollected += length;
  if (uncollected < COLLECT_AFTER_CHARACTERS) return;
  uncollected = 0;
  require('node:v8').setFlagsFromString('--expose-gc');
  require('node:vm').runInNewContext('gc')();
}

function parse(grammar: Grammar, text: string): SgNode {
  collectOldTrees(text.length);
  const astGrep: typeof import('@ast-grep/napi') = require('@ast-grep/napi');
  if (!hasDynamicGrammars && (grammar === 'python' || grammar === 'go')) {
    // ast-grep takes one registration for each process, so both come together.
    astGrep.registerDynamicLanguage({ python: require('@ast-grep/lang-python'), go: require('@ast-grep/lang-go') });
    hasDynamicGrammars = true;
  }
  return astGrep.parse(grammar, text).root();
}

interface Selection {
  /** In source order, outer before inner. */
  nodes: Node[];
  /** For each node, the nearest one around it. */
  outer?: Map<Node, Node | undefined>;
}

/** A parsed file. Nodes are found by kind in native code, which is far quicker than walking to them. */
export class Tree {
  readonly root: Node;
  readonly #raw: SgNode;
  readonly #text: string;
  readonly #nodes = new Map<number, Node>();
  readonly #selections = new Map<string, Selection>();
  readonly #commonKinds: ReadonlySet<string>;
  #common: Node[] | undefined;

  /** The `commonKinds` are all found in one pass over the tree. Any other kind costs a pass of its own. */
  constructor(grammar: Grammar, text: string, commonKinds = '') {
    this.#commonKinds = new Set(commonKinds.split(' '));
    this.#text = text;
    this.#raw = parse(grammar, text);
    this.root = this.#wrap(this.#raw);
  }

  readonly #wrap = (raw: SgNode): Node => {
    const id = raw.id();
    let node = this.#nodes.get(id);
    if (!node) {
      node = new Node(raw, this.#text, this.#wrap);
      this.#nodes.set(id, node);
    }
    return node;
  };

  match(config: NapiConfig): Node[] {
    return this.#raw.findAll(config).map(this.#wrap);
  }

  /** Each match, with the text of its `$NAME` and `$$$NAME` captures. */
  capture(config: NapiConfig): { node: Node; textOf(name: string): string | undefined }[] {
    return this.#raw.findAll(config).map((raw) => ({
      node: this.#wrap(raw),
      textOf: (name) => {
        const single = raw.getMatch(name);
        const nodes = (single ? [single] : raw.getMultipleMatches(name)).map(this.#wrap);
        return nodes.length > 0 ? this.#text.slice(nodes[0]?.start, nodes.at(-1)?.end) : undefined;
      },
    }));
  }

  /** Every node of some kinds, which are separated by spaces. */
  all(kinds: string): Node[] {
    return this.#select(kinds).nodes;
  }

  /** The nodes of some kinds that start in `outer`. */
  within(outer: Pick<Node, 'start' | 'end'>, kinds: string): Node[] {
    const nodes = this.all(kinds);
    return nodes
      .slice(countBefore(nodes, outer.start), countBefore(nodes, outer.end))
      .filter((node) => node.end <= outer.end);
  }

  /** The nearest node of some kinds around `node`. */
  enclosing(node: Node, kinds: string): Node | undefined {
    const selection = this.#select(kinds);
    selection.outer ??= nest(selection.nodes);
    if (selection.outer.has(node)) return selection.outer.get(node);
    let candidate = selection.nodes[countBefore(selection.nodes, node.start + 1) - 1];
    while (candidate && !candidate.contains(node)) candidate = selection.outer.get(candidate);
    return candidate;
  }

  /** All nodes of some kinds around `node`, from the inside out. */
  ancestors(node: Node, kinds: string): Node[] {
    const found: Node[] = [];
    for (let outer = this.enclosing(node, kinds); outer; outer = this.enclosing(outer, kinds)) found.push(outer);
    return found;
  }

  /** What the parser could not read, and the empty tokens that it made up to go on. */
  errors(): Node[] {
    const faults = this.match({ rule: { any: [{ kind: 'ERROR' }, { regex: '^$' }] } });
    return faults.filter(
      (node) => node.kind === 'ERROR' || (node !== this.root && !/_(?:fragment|content)$|^block$/.test(node.kind)),
    );
  }

  #find(kinds: string[]): Node[] {
    const search = (wanted: string[]): Node[] => this.match({ rule: { any: wanted.map((kind) => ({ kind })) } });
    if (!kinds.every((kind) => this.#commonKinds.has(kind))) return search(kinds);
    this.#common ??= search([...this.#commonKinds]);
    return this.#common.filter(({ kind }) => kinds.includes(kind));
  }

  #select(kinds: string): Selection {
    let selection = this.#selections.get(kinds);
    if (!selection) {
      selection = { nodes: this.#find(kinds.split(' ')) };
      this.#selections.set(kinds, selection);
    }
    return selection;
  }
}

function countBefore(nodes: readonly Node[], offset: number): number {
  let [low, high] = [0, nodes.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((nodes[middle]?.start ?? offset) < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

function nest(nodes: readonly Node[]): Map<Node, Node | undefined> {
  const outer = new Map<Node, Node | undefined>();
  const open: Node[] = [];
  for (const node of nodes) {
    while (open.at(-1)?.contains(node) === false) open.pop();
    outer.set(node, open.at(-1));
    open.push(node);
  }
  return outer;
}
