import type { Node } from './node.ts';
import type { Tree } from './tree.ts';

/** Part of a string: text as it is written, or an expression. */
export type Piece = string | Node;

export interface CallShape {
  is: 'call';
  callee: Node;
  args: Node[];
  keywords?: Map<string, Node>;
}

/** What an expression does, in terms that all languages share. */
export type Shape =
  | { is: 'name' }
  | { is: 'member'; object: Node; property: string }
  | { is: 'index'; object: Node; index?: Node }
  | CallShape
  /** A string, however it is put together. It is lossy where a formatted number stands as `0`. */
  | { is: 'text'; pieces: Piece[]; isLossy?: boolean }
  /** Has the value of one of `options`: a ternary, a default, or with one option a cast or brackets. */
  | { is: 'either'; options: Node[] }
  | { is: 'list'; items: Node[] }
  | { is: 'record'; entries: Map<string, Node> }
  | { is: 'other' };

export const OTHER: Shape = { is: 'other' };

/** A place where a variable gets a value. */
export interface Write {
  name: string;
  how: 'import' | 'parameter' | 'definition' | 'assignment' | 'addition' | 'element';
  /** The declaration or assignment. */
  at: Node;
  /** False where it assigns to a variable that is declared elsewhere. */
  declares: boolean;
  value?: Node;
  /** The properties that destructuring takes from the value. */
  path?: string[];
  /** For an import, its full name. For a parameter, its name as the tables know it. */
  qualified?: string;
  type?: Node;
  /** The decorators, annotation and default of a parameter, with the decorators of its function. */
  marks?: string;
}

/** What the shared analysis must know of a language. Kinds are separated by spaces. */
export interface Dialect {
  calls: string;
  functions: string;
  scopes: string;
  /** Code that may or may not run. */
  branches: string;
  /** Statements and expressions that test something. */
  tests: string;
  loops: string;
  /** The other kinds that most files are searched for. */
  common: string;
  /** Whether a local name means the same variable before its declaration. */
  hoists: boolean;
  shapeOf(node: Node): Shape;
  writes(tree: Tree): Iterable<Write>;
}

export function isAsync(owner: Node | undefined): boolean {
  return /^(?:(?:public|private|protected|static|override)\s+)*async\b(?!\s*\(\)\s*\{)/.test(owner?.text ?? '');
}

/** An expression without the brackets around it. */
export function unbracketed(node: Node): Node {
  let inner = node;
  while (inner.is('parenthesized_expression') && inner.children[0]) inner = inner.children[0];
  return inner;
}

/** The statements of a block. Go's grammar wraps them in a list. */
export function statementsOf(block: Node | undefined): Node[] {
  return block?.children.flatMap((child) => (child.is('statement_list') ? child.children : [child])) ?? [];
}

export function either(...options: (Node | undefined)[]): Shape {
  return { is: 'either', options: options.filter((option) => option !== undefined) };
}

export function memberShape(object: Node | undefined, property: Node | undefined): Shape {
  return object ? { is: 'member', object, property: property?.text ?? '' } : OTHER;
}

export function indexShape(object: Node | undefined, index: Node | undefined): Shape {
  return object ? { is: 'index', object, index } : OTHER;
}

/** The operands of a chain such as `a + b + c`. It nests to the left, and can be too long to recurse on. */
export function operands(node: Node, operator: string): Node[] {
  const found: Node[] = [];
  let left: Node | undefined = node;
  for (; left?.kind === node.kind && left.field('operator')?.text === operator; left = left.field('left')) {
    const right = left.field('right');
    if (right) found.push(right);
  }
  if (left) found.push(left);
  return found.reverse();
}

/** `items` with `separator` between them. */
export function joined(items: readonly Node[], separator: Piece): Shape {
  return { is: 'text', pieces: items.flatMap((item, index) => (index > 0 ? [separator, item] : [item])) };
}
