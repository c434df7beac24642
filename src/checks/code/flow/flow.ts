import { reportCap } from '../../caps.ts';
import type { Piece, Write } from '../syntax/dialect.ts';
import type { Node } from '../syntax/node.ts';
import type { Call, Source } from '../syntax/source.ts';
import { isGuarded } from './guards.ts';
import { CLEANING_PATTERN, FLOW_TABLES, IN_BROWSER, SAFE_PROPERTY, type SinkKind } from './tables.ts';

export interface Input {
  origin: 'request' | 'parameter';
  /** The expression through which it enters the function. */
  node: Node;
  /** It is part of the page's own address. */
  isInBrowser?: boolean;
}

const MAX_DEPTH = 60;

/** Makes a function that follows a value back from `sink`, and gives the input that it holds, if any. */
export function inputTracer(source: Source, kind: SinkKind, sink: Node) {
  const table = FLOW_TABLES[source.language];
  const known = new Map<Node, Input | undefined>();
  let depth = 0;
  return inputIn;

  function inputIn(node: Piece | undefined): Input | undefined {
    if (depth > MAX_DEPTH) reportCap('security', `A value was followed through only ${MAX_DEPTH} steps.`);
    if (node === undefined || typeof node === 'string' || depth > MAX_DEPTH) return undefined;
    if (known.has(node)) return known.get(node);
    known.set(node, undefined);
    depth++;
    const found = trace(node);
    depth--;
    const input = found && !isGuarded(source, node, sink, kind) ? found : undefined;
    known.set(node, input);
    return input;
  }

  function worstOf(nodes: Iterable<Piece | undefined>): Input | undefined {
    return worst([...nodes].map((node) => inputIn(node)));
  }

  function trace(node: Node): Input | undefined {
    const shape = source.shapeOf(node);
    switch (shape.is) {
      case 'name':
        return worst(source.variables.reaching(node.text, node).map((write) => written(write, node)));
      case 'member': {
        if (SAFE_PROPERTY.test(shape.property)) return undefined;
        const entry = source.entryOf(shape.object, shape.property);
        return entry ? inputIn(entry) : below(node, shape.object);
      }
      case 'index':
        return below(node, shape.object);
      case 'call':
        return returned({ ...shape, node, name: source.nameOf(shape.callee) });
      case 'text':
        return worstOf(kind === 'url' || kind === 'redirect' ? hostPart(shape.pieces, source) : shape.pieces);
      case 'either':
        return worstOf(shape.options);
      case 'list':
        return worstOf(shape.items);
      case 'record':
        return worstOf(shape.entries.values());
      default:
        return undefined;
    }
  }

  function isSource(name: string): boolean {
    if (table.sources.test(name)) return true;
    return kind !== 'url' && kind !== 'redirect' && table.ownAddress.test(name);
  }

  /** A property or an element of `object`. */
  function below(node: Node, object: Node): Input | undefined {
    const input = inputIn(object);
    if (input?.origin === 'request') return input.node === object ? { ...input, node } : input;
    if (isSource(source.nameOf(node)) && !isSource(source.nameOf(object))) {
      return { origin: 'request', node, isInBrowser: IN_BROWSER.test(source.nameOf(node)) };
    }
    // Other properties of a request, such as its user or session, are set by the server.
    return /^@(?:_?req|request|ctx)$/.test(source.nameOf(object)) ? undefined : input && { ...input, node };
  }

  function written(write: Write, use: Node): Input | undefined {
    if (write.path?.length && isSource(source.nameOfWrite(write))) {
      const isTakenFromSource = write.value && isSource(source.nameOf(write.value));
      if (!isTakenFromSource) return { origin: 'request', node: use };
    }
    if (write.how === 'parameter') {
      if (table.safeParameter.test(write.marks ?? '')) return undefined;
      if (table.requestParameter.test(write.marks ?? '')) return { origin: 'request', node: use };
      return elementOfCallback(write) ?? (isCallback(write) ? undefined : { origin: 'parameter', node: use });
    }
    if (write.how === 'definition' || !write.value) return undefined;
    const [property] = write.path ?? [];
    return inputIn((property && source.entryOf(write.value, property)) || write.value);
  }

  /** The parameter of a callback holds what the callee gives it, which is not the caller's input. */
  function isCallback({ at }: Write): boolean {
    return source.functionAround(at)?.parent?.is('arguments', 'argument_list') ?? false;
  }

  function elementOfCallback({ at }: Write): Input | undefined {
    const call = source.callAt(source.functionAround(at)?.parent?.parent);
    const callee = call && source.shapeOf(call.callee);
    const isFirst = !at.parent?.is('formal_parameters') || at.parent.children[0] === at;
    return isFirst && callee?.is === 'member' && /^(?:forEach|map|flatMap)$/.test(callee.property)
      ? inputIn(callee.object)
      : undefined;
  }

  function returned({ node, name, callee, args, keywords }: Call): Input | undefined {
    const { sanitisers, propagators, methods } = table;
    const sanitiser = sanitisers.find(([pattern]) => pattern.test(name));
    if (sanitiser) return sanitiser[1].includes(kind) ? undefined : inputIn(args[0]);
    const member = source.shapeOf(callee);
    const receiver = member.is === 'member' ? member.object : undefined;
    if (isSource(`${name}()`) && !(receiver && isSource(source.nameOf(receiver)))) {
      return { origin: 'request', node, isInBrowser: IN_BROWSER.test(name) };
    }
    if (/\.(?:replace(?:All)?|sub)$/i.test(name) && args.slice(0, 2).some(({ text }) => CLEANING_PATTERN.test(text)))
      return undefined;
    const propagated = propagators.test(name) ? worstOf([...args, ...(keywords?.values() ?? [])]) : undefined;
    const held = member.is === 'member' && methods.test(member.property) ? inputIn(receiver) : undefined;
    return worst([held && held.node === receiver ? { ...held, node } : held, propagated]);
  }
}

function worst(inputs: (Input | undefined)[]): Input | undefined {
  return inputs.find((input) => input?.origin === 'request') ?? inputs.find((input) => input !== undefined);
}

/** The pieces of an address that can choose its host. Pieces after an unknown base URL cannot. */
function hostPart(pieces: readonly Piece[], source: Source): Piece[] {
  let prefix = '';
  for (const piece of pieces) {
    const text = typeof piece === 'string' ? piece : source.stringOf(piece);
    if (text === undefined) return /^(?:(?:\w+:)?\/\/)?$/.test(prefix) ? [piece] : [];
    prefix += text;
  }
  return [];
}
