import { grammarOf, isTestPath, type Language } from '../languages.ts';
import type { CallShape, Dialect, Piece, Shape, Write } from './dialect.ts';
import { go } from './go.ts';
import { javascript, moduleName } from './javascript.ts';
import type { Node } from './node.ts';
import { python } from './python.ts';
import { Tree } from './tree.ts';
import { Variables } from './variables.ts';

export interface Call extends CallShape {
  node: Node;
  /** The full name of what is called: see `Source.nameOf`. */
  name: string;
}

const DIALECTS: Record<Language, Dialect> = { javascript, python, go };
const DOTTED_NAME = /^[a-zA-Z_$][\w$]*(?:\.[\w$]+)*$/;
const GLOBAL_OBJECT = /^(?:window|globalThis|global|builtins)\./;
const MAX_DEPTH = 40;
const MAX_NAME_LENGTH = 200;
const MAX_PIECES = 500;

/** A parsed file, with what its names and strings stand for. Everything is worked out when first asked for. */
export class Source extends Tree {
  readonly path: string;
  readonly text: string;
  readonly language: Language;
  readonly dialect: Dialect;
  readonly isTest: boolean;
  readonly #shapes = new Map<Node, Shape>();
  readonly #names = new Map<Node, string>();
  #variables: Variables | undefined;
  #calls: Call[] | undefined;

  constructor(path: string, text: string) {
    const grammar = grammarOf(path) ?? 'Tsx';
    const language = grammar === 'python' || grammar === 'go' ? grammar : 'javascript';
    const { calls, scopes, branches, tests, loops, common } = DIALECTS[language];
    super(grammar, text, [calls, scopes, branches, tests, loops, common, 'ERROR'].join(' '));
    this.path = path;
    this.text = text;
    this.language = language;
    this.dialect = DIALECTS[this.language];
    this.isTest = isTestPath(path);
  }

  get variables(): Variables {
    this.#variables ??= new Variables(this, this.dialect);
    return this.#variables;
  }

  shapeOf(node: Node): Shape {
    let shape = this.#shapes.get(node);
    if (!shape) {
      shape = this.dialect.shapeOf(node);
      this.#shapes.set(node, shape);
    }
    return shape;
  }

  functionAround(node: Node): Node | undefined {
    return this.enclosing(node, this.dialect.functions);
  }

  /** The name of a function, or of the variable or property that it is given to. */
  functionName(owner: Node | undefined): string {
    const holder = owner?.parent;
    const given = holder?.is('variable_declarator', 'pair', 'assignment_expression', 'public_field_definition')
      ? holder.children[0]
      : undefined;
    return (owner?.field('name') ?? given)?.text ?? '';
  }

  callAt(node: Node | undefined): Call | undefined {
    const shape = node && this.shapeOf(node);
    return node && shape?.is === 'call' ? { ...shape, node, name: this.nameOf(shape.callee) } : undefined;
  }

  /** The calls whose callee is written to match. Far cheaper than `calls`, as only those are resolved. */
  callsWritten(callee: RegExp): Call[] {
    const calls = this.all(this.dialect.calls).filter(({ text }) =>
      callee.test(text.slice(0, Math.max(0, text.indexOf('(')))),
    );
    return calls.flatMap((node) => this.callAt(node) ?? []).filter((call) => callee.test(call.callee.text));
  }

  /** The calls whose full name matches. */
  calls(name: RegExp): Call[] {
    this.#calls ??= this.all(this.dialect.calls).flatMap((node) => this.callAt(node) ?? []);
    return this.#calls.filter((call) => name.test(call.name));
  }

  /**
   * The name of an expression through imports, aliases and variables: `child_process.exec`, or
   * `requests.Session().get`. A parameter starts with `@`, and any other local value with `?`.
   */
  nameOf(node: Node, depth = 0): string {
    let name = this.#names.get(node);
    if (name === undefined) {
      this.#names.set(node, '?');
      name = depth > MAX_DEPTH ? '?' : this.#resolve(node, depth + 1).replace(GLOBAL_OBJECT, '');
      if (name.length > MAX_NAME_LENGTH) name = `?${name.slice(-MAX_NAME_LENGTH / 2)}`;
      this.#names.set(node, name);
    }
    return name;
  }

  nameOfWrite(write: Write, depth = 0): string {
    const path = (write.path ?? []).map((property) => `.${property}`).join('');
    if (write.type?.text.includes('.')) return `${this.nameOf(write.type, depth)}()`;
    if (write.qualified !== undefined) return write.qualified + path;
    const name = write.how === 'assignment' && write.value ? this.nameOf(write.value, depth) : '?';
    return name === '?' ? `?${write.name}` : name + path;
  }

  /** The expression behind brackets, casts and variables that have one value. */
  valueBehind(node: Node): Node {
    let value = node;
    for (let depth = 0; depth < MAX_DEPTH; depth++) {
      const shape = this.shapeOf(value);
      const [write, other] = shape.is === 'name' ? this.variables.reaching(value.text, value) : [];
      const isPlain =
        write && !other && !write.path?.length && (write.how === 'assignment' || write.how === 'definition');
      const next = isPlain ? write.value : shape.is === 'either' && shape.options.length === 1 && shape.options[0];
      if (!next) break;
      value = next;
    }
    return value;
  }

  /** A string as its text and the expressions between, through variables and `+=`. */
  piecesOf(node: Node): Piece[] {
    const pieces: Piece[] = [];
    let steps = 0;
    const add = (piece: Piece, depth: number): void => {
      const parts =
        typeof piece === 'string' || depth > MAX_DEPTH || ++steps > MAX_PIECES ? undefined : this.#partsOf(piece);
      const last = pieces.at(-1);
      if (parts) for (const part of parts) add(part, depth + 1);
      else if (typeof piece === 'string' && typeof last === 'string') pieces[pieces.length - 1] = last + piece;
      else if (piece !== '') pieces.push(piece);
    };
    add(node, 0);
    return pieces;
  }

  /** The text of a constant string. */
  stringOf(node: Node | undefined): string | undefined {
    const [first = '', ...rest] = node ? this.piecesOf(node) : [];
    return node && typeof first === 'string' && rest.length === 0 ? first : undefined;
  }

  /** A keyword argument, or a property of an options object. */
  optionOf(call: CallShape, name: string): Node | undefined {
    if (call.keywords) return call.keywords.get(name);
    return call.args.map((argument) => this.entryOf(argument, name)).find((entry) => entry !== undefined);
  }

  entryOf(record: Node, name: string): Node | undefined {
    const shape = this.shapeOf(this.valueBehind(record));
    return shape.is === 'record' ? shape.entries.get(name) : undefined;
  }

  #partsOf(node: Node): Piece[] | undefined {
    const shape = this.shapeOf(node);
    if (shape.is === 'text') return shape.pieces;
    if (shape.is === 'either') return shape.options.length === 1 ? shape.options : undefined;
    if (shape.is !== 'name') return undefined;
    const writes = this.variables.reaching(node.text, node);
    const isBuilt = writes.every(({ how, value, path }, index) => {
      if (!value || path?.length || (how !== 'assignment' && how !== 'addition')) return false;
      return index === 0 || how === 'addition';
    });
    const values = isBuilt ? writes.flatMap(({ value }) => value ?? []) : [];
    // A name is kept where it stands for one value that is no string, as messages and guards use the name.
    const isText = values.length > 1 || (values[0] && this.#mayBeText(values[0]));
    return isText ? values : undefined;
  }

  #mayBeText(node: Node): boolean {
    const value = this.valueBehind(node);
    const shape = this.shapeOf(value);
    return shape.is === 'text' || (shape.is === 'name' && this.variables.reaching(value.text, value).length > 1);
  }

  #resolve(node: Node, depth: number): string {
    const { text } = node;
    if (text.length < MAX_NAME_LENGTH && DOTTED_NAME.test(text)) {
      const [root = ''] = text.split('.', 1);
      const write = this.variables.reaching(root, node).findLast(({ how }) => how !== 'addition');
      return write ? this.nameOfWrite(write, depth) + text.slice(root.length) : text;
    }
    const shape = this.shapeOf(node);
    switch (shape.is) {
      case 'member':
        return `${this.nameOf(shape.object, depth)}.${shape.property}`;
      case 'index': {
        const key = /^['"](\w+)['"]$/.exec(shape.index?.text ?? '')?.[1];
        return this.nameOf(shape.object, depth) + (key ? `.${key}` : '[]');
      }
      case 'either':
        return shape.options.length === 1 && shape.options[0] ? this.nameOf(shape.options[0], depth) : '?';
      case 'call': {
        const [callee, [first]] = [this.nameOf(shape.callee, depth), shape.args];
        if (first?.is('string') && /^(?:require|import|__import__|module\.createRequire\(\))$/.test(callee))
          return moduleName(first.text);
        return first && /^(?:util|bluebird)\.promisify$/.test(callee) ? this.nameOf(first, depth) : `${callee}()`;
      }
      default: {
        const type = node.is('composite_literal') ? node.field('type') : undefined;
        return type ? `${this.nameOf(type, depth)}()` : '?';
      }
    }
  }
}
