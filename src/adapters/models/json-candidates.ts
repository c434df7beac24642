import { jsonrepair } from 'jsonrepair';
import * as z from 'zod';
import { parseJson } from '../../core/json.ts';

const REASONING = '(?:\\w+:)?(?:think(?:ing)?|thoughts?|reasoning|analysis|reflection|scratchpad)';
const OPENS_REASONING = `[<[◁]${REASONING}[>\\]▷]|<\\|(?:begin_of_thought|start_thinking)\\|>|<\\|channel\\|?>(?:analysis|thought)`;
const CLOSES_REASONING = `[<[◁]/${REASONING}[>\\]▷]|<\\|(?:end_of_thought|end_thinking)\\|>|<\\|channel\\|>final|<channel\\|>|assistantfinal`;
/** An object, a list of objects, or an empty list on a line of its own. */
const OPENS_JSON = `\\{(?=\\s*(?:["'“}]|//|\\w+\\s*:|(?![^])))|\\[(?=\\s*\\{)|^\\[(?=\\s*\\][ \\t]*$)`;
/** A tag in quotes or backticks is being talked about, and is passed over. */
const LANDMARKS = `(?<![\`"'])(?:(?<opens>${OPENS_REASONING})|(?<closes>${CLOSES_REASONING}))|${OPENS_JSON}`;
/** What follows the quote that ends a string. Any other quote is one that the model forgot to escape. */
const AFTER_STRING = String.raw`\s*(?:[:}\]\n]|//|,\s*(?:["'{}[\]\d-]|//|true|false|null|\w+\s*:))`;
const stringIn = (quote: string): string =>
  String.raw`${quote}(?:[^${quote}\\]|\\[^]|${quote}(?!${AFTER_STRING}))*${quote}`;
/** Strings in either kind of quotes, comments, brackets, and the quote of a string that never ends. */
const TOKENS = new RegExp(String.raw`${stringIn('"')}|(?=')(?<=[[{,:]\s*)${stringIn("'")}|//.*|[[\]{}"]`, 'g');
/** Each broken value costs a scan of the rest of the reply. */
const MAX_BROKEN_VALUES = 200;

/**
 * The JSON values in a reply, in order, without those in its reasoning. Small slips are repaired. A value that
 * does not end is never completed, and it voids those before it, because it may have been the real answer.
 */
export function jsonCandidates(reply: string): unknown[] {
  const text = reply.trim();
  const whole = parseJson(text, z.unknown());
  if (whole !== undefined) return [whole];

  const landmarks = new RegExp(LANDMARKS, 'gim');
  let values: unknown[] = [];
  let reasoning: { valuesBefore: unknown[]; startsLine: boolean } | undefined;
  let [isAfterBreak, brokenValues] = [false, 0];
  for (let match = landmarks.exec(text); match; match = landmarks.exec(text)) {
    const startsLine = match.index === 0 || text[match.index - 1] === '\n';
    if (match.groups?.opens) {
      reasoning ??= { valuesBefore: [...values], startsLine };
    } else if (match.groups?.closes) {
      // A chat template may have written the opening tag, so that the reply holds only the closing one.
      values = reasoning?.valuesBefore ?? [];
      [reasoning, isAfterBreak] = [undefined, false];
    } else if (!isAfterBreak || (startsLine && match[0] === '{')) {
      const source = balancedAt(text, match.index);
      const value = source === undefined ? undefined : parseLoosely(source);
      if (source !== undefined && value !== undefined) {
        values.push(value);
        landmarks.lastIndex = match.index + source.length;
      } else if (++brokenValues > MAX_BROKEN_VALUES) {
        return [];
      } else if (startsLine || /^[[{\s]+"/.test(text.slice(match.index))) {
        [values, isAfterBreak] = [[], true];
      }
    }
  }
  // Reasoning that never ends has reached no answer.
  return reasoning?.startsLine ? [] : values;
}

/** The text from the bracket at `start` to the one that closes it. */
function balancedAt(text: string, start: number): string | undefined {
  const rest = text.slice(start);
  let depth = 0;
  for (const { 0: token, index } of rest.matchAll(TOKENS)) {
    if (token === '"') return undefined;
    if (token === '{' || token === '[') depth++;
    if ((token === '}' || token === ']') && --depth === 0) return rest.slice(0, index + 1);
  }
  return undefined;
}

/** Strings are set aside while jsonrepair mends the rest, because it takes the brackets of quoted code for structure. */
function parseLoosely(source: string): unknown {
  const strings: string[] = [];
  const outline = source.replace(TOKENS, (token) =>
    /^["'][\s\S]/.test(token) ? `"§${strings.push(escapeString(token)) - 1}"` : token,
  );
  try {
    return JSON.parse(jsonrepair(outline).replace(/"§(\d+)"/g, (all, index) => strings[Number(index)] ?? all));
  } catch {
    return undefined;
  }
}

/** Escapes what the model left raw: tabs, line breaks, quotes, and the backslash of something like `\d`. */
function escapeString(quoted: string): string {
  const inner = quoted.slice(1, -1).replace(/\\(?:["'\\/bfnrt]|u[\da-fA-F]{4})|["\\\p{Cc}]/gu, (found) => {
    if (found === "\\'") return "'";
    return found.length > 1 ? found : JSON.stringify(found).slice(1, -1);
  });
  return `"${inner}"`;
}
