import { isToolingPath } from '../languages.ts';
import { type CodeRule, quote } from '../rule.ts';
import { Flow } from './flow.ts';
import { inputHit, type Sinks, sinkUses } from './sinks.ts';
import { type Danger, FLOW_TABLES } from './tables.ts';

/** A rule that is nothing but a table of sinks. */
export interface FlowRule extends Pick<CodeRule, 'id' | 'summary' | 'explanation' | 'samples' | 'languages'> {
  danger: Danger;
  sinks: Sinks;
  /** Whether a plain parameter is reported too. Most functions that take a path or an address are meant to. */
  parameters: 'any' | 'none';
  /** Goes on from the name of the input. */
  harm: string;
  advice: string;
}

export function flowRule({ danger, sinks, parameters, harm, advice, ...rule }: FlowRule): CodeRule {
  return {
    ...rule,
    severity: 'high',
    confidence: 'high',
    *find(source) {
      if (parameters === 'none' && !FLOW_TABLES[source.language].mayHaveSources.test(source.text)) return;
      for (const { call, value, sink } of sinkUses(source, sinks)) {
        // Of an options object only the named options count.
        if (source.shapeOf(source.valueBehind(value)).is === 'record') continue;
        const input = new Flow(source, danger, call.node).inputIn(value);
        const countsParameters = parameters === 'any' && !sink.requestOnly && !isToolingPath(source.path);
        // A script in a page calls from its own user's browser.
        if (danger === 'url' && input?.isInBrowser) continue;
        // Sending the user back to where they came from is what frameworks advise.
        if (danger === 'redirect' && /referr?er/i.test(input?.node.text ?? '')) continue;
        if (input && (input.origin === 'request' || countsParameters)) {
          yield inputHit(call.node, input, harm, advice);
        } else if (sink.always) {
          yield { node: call.node, severity: 'medium', description: `${quote(value)} ${harm}`, suggestion: advice };
        }
      }
    },
  };
}
