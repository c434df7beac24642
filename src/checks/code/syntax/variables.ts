import type { Dialect, Write } from './dialect.ts';
import type { Node } from './node.ts';
import type { Tree } from './tree.ts';

// Bounds the work for a variable that is written thousands of times.
const MAX_REACHING = 50;

/** Which variable a name means, and which of its writes a use can see. */
export class Variables {
  readonly all: Write[];
  readonly #tree: Tree;
  readonly #dialect: Dialect;
  /** By name, then by scope. Each list is in source order. */
  readonly #writes = new Map<string, Map<Node | undefined, Write[]>>();

  constructor(tree: Tree, dialect: Dialect) {
    this.#tree = tree;
    this.#dialect = dialect;
    this.all = [...dialect.writes(tree), ...appended(tree, dialect)];
    for (const write of this.all) if (write.declares) this.#add(write, this.#scopeOf(write));
    for (const write of this.all) {
      if (write.declares) continue;
      const declared = this.writesOf(write.name, write.at);
      if (declared.length > 0) declared.push(write);
      else this.#add(write, undefined);
    }
    for (const scopes of this.#writes.values()) {
      for (const writes of scopes.values()) writes.sort((a, b) => a.at.end - b.at.end);
    }
  }

  /** Every write to the variable that `name` means at `use`. */
  writesOf(name: string, use: Node): Write[] {
    const scopes = this.#writes.get(name);
    if (!scopes) return [];
    const innermost = this.#tree.enclosing(use, this.#dialect.scopes);
    for (let scope = innermost; scope; scope = this.#tree.enclosing(scope, this.#dialect.scopes)) {
      const writes = scopes.get(scope);
      // A Python method does not see the names of its class.
      if (!writes?.[0] || (scope !== innermost && scope.is('class_definition'))) continue;
      if (this.#dialect.hoists || writes[0].at.end <= use.start) return writes;
    }
    return scopes.get(undefined) ?? [];
  }

  /** The writes whose value `use` may have, in source order. */
  reaching(name: string, use: Node): Write[] {
    const writes = this.writesOf(name, use);
    const found: Write[] = [];
    for (let index = writes.findLastIndex(({ at }) => at.end <= use.start); found.length < MAX_REACHING; index--) {
      const write = writes[index];
      if (!write) break;
      found.unshift(write);
      if (write.how !== 'addition' && this.#alwaysRunsBefore(use, write, found)) break;
    }
    return found.length > 0
      ? found
      : writes.filter(({ at, how }) => how === 'definition' || !at.contains(use)).slice(0, 1);
  }

  /** Whether every way to `use` passes `write`, or one of `later` in the `else` that belongs to it. */
  #alwaysRunsBefore(use: Node, write: Write, later: Write[]): boolean {
    const branchOf = (node: Node): Node | undefined => this.#tree.enclosing(node, this.#dialect.branches);
    for (let branch = branchOf(write.at); branch && !branch.contains(use); ) {
      const statement = branch.parent;
      const last =
        statement?.is('if_statement') && statement.field('consequence') === branch
          ? statement.fields('alternative')
          : [];
      const otherwise = last[0]?.is('else_clause') ? last[0].children[0] : last[0];
      const isMatched = otherwise && later.some(({ at, how }) => how === 'assignment' && branchOf(at) === otherwise);
      if (!statement || !(isMatched || statement.is('try_statement', 'with_statement'))) return false;
      branch = branchOf(statement);
    }
    return true;
  }

  #scopeOf({ at }: Write): Node | undefined {
    const isHoisted = at.is('variable_declarator') && at.parent?.is('variable_declaration');
    return this.#tree.enclosing(at, isHoisted ? this.#dialect.functions : this.#dialect.scopes);
  }

  #add(write: Write, scope: Node | undefined): void {
    const scopes = this.#writes.get(write.name) ?? new Map<Node | undefined, Write[]>();
    const writes = scopes.get(scope) ?? [];
    writes.push(write);
    this.#writes.set(write.name, scopes.set(scope, writes));
  }
}

/** `list.push(value)` and its like add to what a variable holds. */
function* appended(tree: Tree, dialect: Dialect): Iterable<Write> {
  for (const at of tree.all(dialect.calls)) {
    const name = /^(\w+)\.(?:push|append|extend|WriteString)\(/.exec(at.text)?.[1];
    const shape = name ? dialect.shapeOf(at) : undefined;
    if (name && shape?.is === 'call' && shape.callee.text.lastIndexOf('.') === name.length) {
      for (const value of shape.args) yield { name, how: 'addition', at, declares: false, value };
    }
  }
}
