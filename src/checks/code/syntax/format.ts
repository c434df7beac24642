import type { Piece, Shape } from './dialect.ts';
import type { Node } from './node.ts';

/** `%s` and `%(name)s`, in Python and Go. */
export const PERCENT_FIELD = /%(?:\((?<key>\w+)\))?(?<spec>[-+# \d.]*[a-zA-Z%])/g;
/** `{}`, `{0}` and `{name}`, in Python. */
export const BRACE_FIELD = /\{(?<key>\w*)(?<spec>[.[!:][^{}]*)?\}/g;

const NUMERIC_SPEC = /^(?:[-+# \d.]*[difxXeEgt]|:[-+#\d.,]*[dfxXeg])$/;

/** The string that a format and its arguments make. */
export function formatted(format: string, field: RegExp, args: readonly Node[], named?: Map<string, Node>): Shape {
  const pieces: Piece[] = [];
  let [end, next, isLossy] = [0, 0, false];
  for (const match of format.matchAll(field)) {
    const { key, spec = '' } = match.groups ?? {};
    pieces.push(format.slice(end, match.index));
    end = match.index + match[0].length;
    if (spec === '%') {
      pieces.push('%');
      continue;
    }
    const value = key ? (named?.get(key) ?? args[Number(key)] ?? args[0]) : args[next++];
    pieces.push(!value || NUMERIC_SPEC.test(spec) ? '0' : value);
    isLossy ||= !value || !/^[sv]?$/.test(spec) || (!!key && !named?.has(key));
  }
  return { is: 'text', pieces: [...pieces, format.slice(end)], isLossy };
}
