import type { Language } from '../languages.ts';
import { type Hit, quote } from '../rule.ts';
import type { Node } from '../syntax/node.ts';
import type { Call, Source } from '../syntax/source.ts';
import type { Input } from './flow.ts';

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

/** The finding for `input` that reaches `node`. `harm` goes on from the name of the input. */
export function inputHit(node: Node, input: Input, harm: string, suggestion: string): Hit {
  const identity = `${input.origin} ${node.text}`;
  if (input.origin === 'request') {
    return { node, identity, suggestion, description: `Request data (${quote(input.node)}) ${harm}` };
  }
  const description = `The parameter ${quote(input.node)} ${harm}`;
  return { node, identity, suggestion, description, severity: 'medium', confidence: 'medium' };
}
