import type { Piece, Write } from '../syntax/dialect.ts';
import type { Node } from '../syntax/node.ts';
import type { Call, Source } from '../syntax/source.ts';
import { isGuarded } from './guards.ts';
import { CLEANING_PATTERN, type Danger, FLOW_TABLES, type FlowTable, IN_BROWSER, SAFE_PROPERTY } from './tables.ts';

export interface Input {
  origin: 'request' | 'parameter';
  /** The expression through which it enters the function. */
  node: Node;
  /** It is part of the page's own address. */
  isInBrowser?: boolean;
}

const MAX_DEPTH = 60;

/** Follows values back from one dangerous use, to see whether any is input. */
export class Flow {
  readonly #source: Source;
  readonly #table: FlowTable;
  readonly #danger: Danger;
  readonly #use: Node;
  readonly #known = new Map<Node, Input | undefined>();
  #depth = 0;

  constructor(source: Source, danger: Danger, use: Node) {
    this.#source = source;
    this.#table = FLOW_TABLES[source.language];
    this.#danger = danger;
    this.#use = use;
  }

  inputIn(node: Piece | undefined): Input | undefined {
    if (node === undefined || typeof node === 'string' || this.#depth > MAX_DEPTH) return undefined;
    if (this.#known.has(node)) return this.#known.get(node);
    this.#known.set(node, undefined);
    this.#depth++;
    const found = this.#trace(node);
    this.#depth--;
    const input = found && !isGuarded(this.#source, node, this.#use, this.#danger) ? found : undefined;
    this.#known.set(node, input);
    return input;
  }

  #worstOf(nodes: Iterable<Piece | undefined>): Input | undefined {
    return worst([...nodes].map((node) => this.inputIn(node)));
  }

  #trace(node: Node): Input | undefined {
    const shape = this.#source.shapeOf(node);
    switch (shape.is) {
      case 'name':
        return worst(this.#source.variables.reaching(node.text, node).map((write) => this.#written(write, node)));
      case 'member': {
        if (SAFE_PROPERTY.test(shape.property)) return undefined;
        const entry = this.#source.entryOf(shape.object, shape.property);
        return entry ? this.inputIn(entry) : this.#below(node, shape.object);
      }
      case 'index':
        return this.#below(node, shape.object);
      case 'call':
        return this.#returned({ ...shape, node, name: this.#source.nameOf(shape.callee) });
      case 'text':
        return this.#worstOf(
          this.#danger === 'url' || this.#danger === 'redirect' ? hostPart(shape.pieces, this.#source) : shape.pieces,
        );
      case 'either':
        return this.#worstOf(shape.options);
      case 'list':
        return this.#worstOf(shape.items);
      case 'record':
        return this.#worstOf(shape.entries.values());
      default:
        return undefined;
    }
  }

  #isSource(name: string): boolean {
    if (this.#table.sources.test(name)) return true;
    return this.#danger !== 'url' && this.#danger !== 'redirect' && this.#table.ownAddress.test(name);
  }

  /** A property or an element of `object`. */
  #below(node: Node, object: Node): Input | undefined {
    const input = this.inputIn(object);
    if (input?.origin === 'request') return input.node === object ? { ...input, node } : input;
    if (this.#isSource(this.#source.nameOf(node)) && !this.#isSource(this.#source.nameOf(object))) {
      return { origin: 'request', node, isInBrowser: IN_BROWSER.test(this.#source.nameOf(node)) };
    }
    // What else hangs on a request, such as its user or session, was put there by the server.
    return /^@(?:_?req|request|ctx)$/.test(this.#source.nameOf(object)) ? undefined : input && { ...input, node };
  }

  #written(write: Write, use: Node): Input | undefined {
    if (write.path?.length && this.#isSource(this.#source.nameOfWrite(write))) {
      const isTakenFromSource = write.value && this.#isSource(this.#source.nameOf(write.value));
      if (!isTakenFromSource) return { origin: 'request', node: use };
    }
    if (write.how === 'parameter') {
      if (this.#table.safeParameter.test(write.marks ?? '')) return undefined;
      if (this.#table.requestParameter.test(write.marks ?? '')) return { origin: 'request', node: use };
      return (
        this.#elementOfCallback(write) ?? (this.#isCallback(write) ? undefined : { origin: 'parameter', node: use })
      );
    }
    if (write.how === 'definition' || !write.value) return undefined;
    const [property] = write.path ?? [];
    return this.inputIn((property && this.#source.entryOf(write.value, property)) || write.value);
  }

  /** The parameter of a callback holds what the callee gives it, which is not the caller's input. */
  #isCallback({ at }: Write): boolean {
    return this.#source.functionAround(at)?.parent?.is('arguments', 'argument_list') ?? false;
  }

  #elementOfCallback({ at }: Write): Input | undefined {
    const call = this.#source.callAt(this.#source.functionAround(at)?.parent?.parent);
    const callee = call && this.#source.shapeOf(call.callee);
    const isFirst = !at.parent?.is('formal_parameters') || at.parent.children[0] === at;
    return isFirst && callee?.is === 'member' && /^(?:forEach|map|flatMap)$/.test(callee.property)
      ? this.inputIn(callee.object)
      : undefined;
  }

  #returned({ node, name, callee, args, keywords }: Call): Input | undefined {
    const { sanitisers, carriers, methods } = this.#table;
    const sanitiser = sanitisers.find(([pattern]) => pattern.test(name));
    if (sanitiser) return sanitiser[1].includes(this.#danger) ? undefined : this.inputIn(args[0]);
    const member = this.#source.shapeOf(callee);
    const receiver = member.is === 'member' ? member.object : undefined;
    if (this.#isSource(`${name}()`) && !(receiver && this.#isSource(this.#source.nameOf(receiver)))) {
      return { origin: 'request', node, isInBrowser: IN_BROWSER.test(name) };
    }
    if (/\.(?:replace(?:All)?|sub)$/i.test(name) && args.slice(0, 2).some(({ text }) => CLEANING_PATTERN.test(text)))
      return undefined;
    const carried = carriers.test(name) ? this.#worstOf([...args, ...(keywords?.values() ?? [])]) : undefined;
    const held = member.is === 'member' && methods.test(member.property) ? this.inputIn(receiver) : undefined;
    return worst([held && held.node === receiver ? { ...held, node } : held, carried]);
  }
}

function worst(inputs: (Input | undefined)[]): Input | undefined {
  return inputs.find((input) => input?.origin === 'request') ?? inputs.find((input) => input !== undefined);
}

/** The pieces of an address that can choose its host. After an unknown base, none can. */
function hostPart(pieces: readonly Piece[], source: Source): Piece[] {
  let prefix = '';
  for (const piece of pieces) {
    const text = typeof piece === 'string' ? piece : source.stringOf(piece);
    if (text === undefined) return /^(?:(?:\w+:)?\/\/)?$/.test(prefix) ? [piece] : [];
    prefix += text;
  }
  return [];
}
