import { isToolingPath, type Language } from '../languages.ts';
import { type Call, type DiagnosticInit, type Location, type Node, quote, type Source } from '../rule.ts';
import { type Input, inputTracer } from './flow.ts';
import { FLOW_TABLES, type SinkKind } from './tables.ts';

export interface Sink {
  /** The full name of the function. */
  name: RegExp;
  /** Which arguments are dangerous, by position or option name, or `this` for the receiver. Defaults to the first. */
  args?: (number | string)[];
  when?(call: Call, source: Source): boolean;
  /** A plain parameter is not worth a report here. */
  requestOnly?: boolean;
  /** Worth a report even with no sign of input. */
  always?: boolean;
}

export type Sinks = Partial<Record<Language, Sink[]>>;

/** Each dangerous argument in a file, with its call. */
export function* sinkUses(source: Source, sinks: Sinks): Iterable<{ call: Call; value: Node; sink: Sink }> {
  for (const sink of sinks[source.language] ?? []) {
    const { name, args = [0], when } = sink;
    for (const call of source.calls(name)) {
      if (when && !when(call, source)) continue;
      for (const place of args) {
        const value =
          typeof place === 'number'
            ? call.args[place]
            : place === 'this'
              ? call.callee.field('object')
              : source.optionOf(call, place);
        if (value) yield { call, value, sink };
      }
    }
  }
}

/** Reports `input` at `node`. `consequence` completes a sentence that starts with the name of the input. */
export function inputDiagnostic(
  node: Node,
  input: Input,
  consequence: string,
  suggestion: string,
): DiagnosticInit<Location> {
  const identity = `${input.origin} ${node.text}`;
  if (input.origin === 'request') {
    return { node, identity, suggestion, description: `Request data (${quote(input.node)}) ${consequence}` };
  }
  const description = `The parameter ${quote(input.node)} ${consequence}`;
  return { node, identity, suggestion, description, severity: 'medium', confidence: 'medium' };
}

interface FlowQuery {
  kind: SinkKind;
  consequence: string;
  advice: string;
  /** Whether a plain parameter counts as input. Most functions that take a path or an address are meant to. */
  includesParameters?: boolean;
  isHarmless?(input: Input): boolean | undefined;
}

/** Reports the input that reaches any of `sinks`. */
export function* findFlows(source: Source, sinks: Sinks, query: FlowQuery): Iterable<DiagnosticInit<Location>> {
  const { kind, consequence, advice, includesParameters, isHarmless } = query;
  if (!includesParameters && !FLOW_TABLES[source.language].mayHaveSources.test(source.text)) return;
  for (const { call, value, sink } of sinkUses(source, sinks)) {
    // Of an options object only the named options count.
    if (source.shapeOf(source.valueBehind(value)).is === 'record') continue;
    const input = inputTracer(source, kind, call.node)(value);
    if (input && isHarmless?.(input)) continue;
    const countsParameters = includesParameters && !sink.requestOnly && !isToolingPath(source.path);
    if (input && (input.origin === 'request' || countsParameters)) {
      yield inputDiagnostic(call.node, input, consequence, advice);
    } else if (sink.always) {
      yield { node: call.node, severity: 'medium', description: `${quote(value)} ${consequence}`, suggestion: advice };
    }
  }
}
