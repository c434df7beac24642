import type { Code, Span } from './code.ts';
import { isName } from './lexer.ts';

/** Every value that an expression can have. `UNKNOWN` among them stands for those that the text does not give. */
export type Values = readonly number[];
export const UNKNOWN = Number.NaN;
export const ANYTHING: Values = [UNKNOWN];

/** What names mean where an expression stands. */
export interface Names {
  value(name: string): Values | undefined;
  /** The result of a call, such as `R->Origin`. */
  call?(callee: string, args: Span[]): Values | undefined;
  /** Which way a condition goes. Without an answer, both sides count. */
  decide?(condition: Span): boolean | undefined;
}

const MAX_DEPTH = 200;
const MAX_VALUES = 256;

const INTEGER_TYPE =
  /^(?:const|(?:un)?signed|int|long|DWORD(?:_PTR)?|U?INT(?:_PTR)?|U?LONG|size_t|u?int(?:32|ptr)_t|std|::)$/;

type Operator = [precedence: number, apply: (a: number, b: number) => number | boolean];

const OPERATORS = new Map<string, Operator>([
  [',', [0, (_, b) => b]],
  ['||', [1, (a, b) => a !== 0 || b !== 0]],
  ['&&', [2, (a, b) => a !== 0 && b !== 0]],
  ['|', [3, (a, b) => a | b]],
  ['^', [4, (a, b) => a ^ b]],
  ['&', [5, (a, b) => a & b]],
  ['==', [6, (a, b) => a === b]],
  ['!=', [6, (a, b) => a !== b]],
  ['<', [7, (a, b) => a < b]],
  ['>', [7, (a, b) => a > b]],
  ['<=', [7, (a, b) => a <= b]],
  ['>=', [7, (a, b) => a >= b]],
  ['<<', [8, (a, b) => a << b]],
  ['>>', [8, (a, b) => a >> b]],
  ['+', [9, (a, b) => a + b]],
  ['-', [9, (a, b) => a - b]],
  ['*', [10, (a, b) => a * b]],
  ['/', [10, (a, b) => (b === 0 ? UNKNOWN : Math.trunc(a / b))]],
  ['%', [10, (a, b) => a % b]],
]);

const PREFIXES = new Map<string, (a: number) => number>([
  ['+', (a) => a],
  ['-', (a) => 0 - a],
  ['~', (a) => ~a],
  ['!', (a) => Number(a === 0)],
]);

const KEYWORD_VALUES = new Map([
  ['false', 0],
  ['true', 1],
  ['FALSE', 0],
  ['TRUE', 1],
  ['NULL', 0],
]);

export function union(...sets: Values[]): Values {
  const all = [...new Set(([] as number[]).concat(...sets))];
  return all.length > MAX_VALUES ? [...all.slice(0, MAX_VALUES - 1), UNKNOWN] : all;
}

/** The value, if there is just one and it is known. */
export function only(values: Values): number | undefined {
  const [value] = values;
  return values.length === 1 && !Number.isNaN(value) ? value : undefined;
}

export function truthOf(values: Values): boolean | undefined {
  const value = only(values);
  return value === undefined ? undefined : value !== 0;
}

export function integerLiteral(text: string): number {
  if (/^0x[\da-f]+$/i.test(text)) return Number(text);
  const digits = text.replaceAll("'", '').replace(/(?:u?(?:ll?|i32|i64)?|ll?u)$/i, '');
  if (/^0[0-7]+$/.test(digits)) return Number.parseInt(digits, 8);
  return /^(?:0x[\da-f]+|0b[01]+|0|[1-9]\d*)$/i.test(digits) ? Number(digits) : UNKNOWN;
}

/** Evaluates as much of C++ as addresses and offsets are written in. Anything else is unknown, never an error. */
export function evaluate(code: Code, span: Span, names: Names, depth = 0): Values {
  const [from, to] = span;
  if (from >= to || depth > MAX_DEPTH) return ANYTHING;
  if (to - from === 1) return valueOfWord(code.text(from), names);
  const part = (start: number, end: number): Values => evaluate(code, [start, end], names, depth + 1);

  const question = code.find('?', span);
  if (question < to) {
    const colon = colonOf(code, question, to);
    const way = names.decide?.([from, question]);
    return union(way === false ? [] : part(question + 1, colon), way === true ? [] : part(colon + 1, to));
  }
  const split = weakestOperator(code, span);
  if (split !== undefined) return combine(code.text(split), part(from, split), part(split + 1, to));

  const first = code.text(from);
  const prefix = PREFIXES.get(first);
  if (prefix) return part(from + 1, to).map((value) => (Number.isNaN(value) ? value : prefix(value)));
  const group = code.inside(from, '(') ?? code.inside(from, '{');
  if (group) {
    if (group[1] === to - 1) return group[0] === group[1] ? [0] : part(...group);
    return code.words(group).every((word) => INTEGER_TYPE.test(word)) ? part(group[1] + 1, to) : ANYTHING;
  }
  if (!isName(first) && first !== '::') return ANYTHING;

  let end = first === '::' ? from + 2 : from + 1;
  while (end < to && (code.text(end) === '::' || code.text(end) === '->')) end += 2;
  const name = code.words([first === '::' ? from + 1 : from, end]).join('');
  if (end === to) return names.value(name) ?? ANYTHING;
  const opener = code.afterTemplate(end);
  const args = code.inside(opener, '(') ?? code.inside(opener, '{');
  if (args?.[1] !== to - 1) return ANYTHING;
  const isCast = /^(?:static_cast|reinterpret_cast|std::to_underlying)$/.test(name);
  if (isCast || INTEGER_TYPE.test(code.text(end - 1))) return part(...args);
  return names.call?.(name, code.split(args)) ?? ANYTHING;
}

function valueOfWord(word: string, names: Names): Values {
  return isName(word) ? (names.value(word) ?? [KEYWORD_VALUES.get(word) ?? UNKNOWN]) : [integerLiteral(word)];
}

function colonOf(code: Code, question: number, to: number): number {
  let open = 0;
  for (let index = question; index < to; index = code.next(index)) {
    if (code.text(index) === '?') open++;
    else if (code.text(index) === ':' && --open === 0) return index;
  }
  return to;
}

function weakestOperator(code: Code, [from, to]: Span): number | undefined {
  let weakest: number | undefined;
  let lowest = Number.POSITIVE_INFINITY;
  let followsOperand = false;
  for (let index = from; index < to; ) {
    const text = code.text(index);
    const [precedence] = OPERATORS.get(text) ?? [];
    if (precedence !== undefined && followsOperand && precedence <= lowest) [weakest, lowest] = [index, precedence];
    followsOperand = precedence === undefined && !PREFIXES.has(text);
    index = text.endsWith('_cast') ? code.afterTemplate(index + 1) : code.next(index);
  }
  return weakest;
}

function combine(operator: string, left: Values, right: Values): Values {
  const [, apply] = OPERATORS.get(operator) ?? [];
  if (operator === ',' || !apply) return right;
  // One side can settle these, whatever the other is.
  const settling = operator === '||' ? true : operator === '&&' ? false : undefined;
  if (settling !== undefined && [left, right].some((side) => truthOf(side) === settling)) return [Number(settling)];
  if (left.length * right.length > MAX_VALUES) return ANYTHING;
  return union(left.flatMap((a) => right.map((b) => (Number.isNaN(a + b) ? UNKNOWN : Number(apply(a, b))))));
}
