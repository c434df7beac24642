import type { Range, SgNode } from '@ast-grep/napi';

/** A syntax node. Its properties are cached, because each read from the parser is a native call. */
export class Node {
  readonly #raw: SgNode;
  readonly #source: string;
  readonly #wrap: (raw: SgNode) => Node;
  #kind: string | undefined;
  #range: Range | undefined;
  #children: Node[] | undefined;
  #parent: Node | null | undefined;

  constructor(raw: SgNode, source: string, wrap: (raw: SgNode) => Node) {
    this.#raw = raw;
    this.#source = source;
    this.#wrap = wrap;
  }

  get kind(): string {
    this.#kind ??= String(this.#raw.kind());
    return this.#kind;
  }

  get #place(): Range {
    this.#range ??= this.#raw.range();
    return this.#range;
  }

  get start(): number {
    return this.#place.start.index;
  }

  get end(): number {
    return this.#place.end.index;
  }

  get line(): number {
    return this.#place.start.line + 1;
  }

  get endLine(): number {
    return this.#place.end.line + 1;
  }

  get text(): string {
    return this.#source.slice(this.start, this.end);
  }

  /** Without punctuation, keywords and comments. */
  get children(): Node[] {
    this.#children ??= this.#raw
      .namedChildren()
      .map(this.#wrap)
      .filter((child) => child.kind !== 'comment' && child.kind !== 'line_continuation');
    return this.#children;
  }

  get parent(): Node | undefined {
    if (this.#parent === undefined) {
      const raw = this.#raw.parent();
      this.#parent = raw && this.#wrap(raw);
    }
    return this.#parent ?? undefined;
  }

  field(name: string): Node | undefined {
    const raw = this.#raw.field(name);
    return raw ? this.#wrap(raw) : undefined;
  }

  fields(name: string): Node[] {
    return this.#raw.fieldChildren(name).map(this.#wrap);
  }

  is(...kinds: string[]): boolean {
    return kinds.includes(this.kind);
  }

  contains(other: Node): boolean {
    return this.start <= other.start && other.end <= this.end;
  }
}
