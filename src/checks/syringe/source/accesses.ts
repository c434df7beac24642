import type { Code, Span } from '../cpp/code.ts';
import { evaluate, type Names, only } from '../cpp/expression.ts';
import { isName } from '../cpp/lexer.ts';
import type { Access, Escape } from '../hook.ts';
import type { Scopes, Variable } from './variables.ts';

/** What a statement can see, and the lists that its results go to. */
export interface Reader {
  code: Code;
  names: Names;
  scopes: Scopes;
  accesses: Access[];
  escapes: Escape[];
}

export const ACCESS_MACROS = new Map<string, { base?: 'ESP' | 'EBP'; local: Variable }>([
  ['GET', { local: { isAutomatic: true } }],
  ['GET_STACK', { base: 'ESP', local: { isAutomatic: true } }],
  ['GET_BASE', { base: 'EBP', local: { isAutomatic: true } }],
  ['REF_STACK', { base: 'ESP', local: { isAutomatic: false, slot: 'reference' } }],
  ['LEA_STACK', { base: 'ESP', local: { isAutomatic: true, slot: 'pointer' } }],
]);

const REGISTER = /^(?:E[ABCD]X|E[SD]I|E[SB]P|[ABCD][XHL])$/;
const SLOT_METHOD = /^(?:(?:lea_|ref_)?Stack(?:8|16|32)?|Base)$/;

/** Records how one statement or condition uses the game's registers and stack. */
export function readAccesses(reader: Reader, span: Span): void {
  const { code } = reader;
  // In a ternary that picks by origin, a register may be read for another hook than this one.
  let isConditional = false;
  for (let index = span[0]; index < span[1]; index++) {
    const text = code.text(index);
    if (text === '?') isConditional = true;
    else if (text === 'R' && code.text(index + 1) === '->') readMethod(reader, index, isConditional);
    else if (code.text(index + 1) === '(' && ACCESS_MACROS.has(text)) readMacro(reader, index);
  }

  const isThroughPointer = code.text(span[0]) === '*';
  const target = span[0] + Number(isThroughPointer);
  if (code.text(target + 1) !== '=') return;
  if (reader.scopes.get(code.text(target))?.slot !== (isThroughPointer ? 'pointer' : 'reference')) return;
  const local = addressedLocal(reader, [target + 2, span[1]]);
  if (local) reader.escapes.push({ line: code.line(target), local, into: 'the stack' });
}

function readMacro(reader: Reader, index: number): void {
  const { code } = reader;
  const macro = ACCESS_MACROS.get(code.text(index));
  const inside = code.inside(index + 1, '(');
  const [variable, place] = inside ? code.split(inside).slice(-2) : [];
  if (!macro || !inside || !variable || !place) return;
  reader.scopes.declare(code.text(variable[0]), macro.local);

  const line = code.line(index);
  const spelling: Access['spelling'] = () => {
    const type = code.quote([inside[0], variable[0] - 1]);
    const text = code.quote([index, inside[1] + 1]);
    return { text, type: macro.local.slot === 'pointer' ? type.replace(/\*(?: const)?$/, '') : type };
  };
  const register = code.text(place[0]);
  if (macro.base) addSlot(reader, { line, spelling }, macro.base, place);
  else if (REGISTER.test(register)) reader.accesses.push({ kind: 'read', line, spelling, register });
}

function readMethod(reader: Reader, index: number, isConditional: boolean): void {
  const { code } = reader;
  const method = code.text(index + 2);
  const isRegister = REGISTER.test(method);
  const opener = code.afterTemplate(index + 3);
  const inside = code.inside(opener, '(');
  if (!inside || !(isRegister || SLOT_METHOD.test(method))) return;

  const [place = inside] = code.split(inside);
  const value: Span = isRegister ? inside : [place[1] + 1, inside[1]];
  const isWrite = value[0] < value[1];
  const line = code.line(index);
  const local = isWrite ? addressedLocal(reader, value) : undefined;
  if (local) reader.escapes.push({ line, local, into: isRegister ? method : 'the stack' });
  if (isConditional) return;

  const spelling: Access['spelling'] = () => ({
    text: isWrite ? `R->${method}(${isRegister ? '' : `${code.quote(place)}, `}…)` : code.quote([index, inside[1] + 1]),
    type: opener > index + 3 && method !== 'lea_Stack' ? code.quote([index + 4, opener - 1]) : undefined,
  });
  if (isRegister) reader.accesses.push({ kind: isWrite ? 'write' : 'read', line, spelling, register: method });
  else addSlot(reader, { line, spelling }, method === 'Base' ? 'EBP' : 'ESP', place);
}

function addSlot(reader: Reader, { line, spelling }: Omit<Access, 'kind'>, base: 'ESP' | 'EBP', place: Span): void {
  const offset = only(evaluate(reader.code, place, reader.names));
  if (offset !== undefined) reader.accesses.push({ kind: 'slot', line, spelling, base, offset: offset | 0 });
}

/** The automatic local whose address an expression gives, if it does. */
export function addressedLocal(reader: Reader, span: Span): string | undefined {
  const { code } = reader;
  const [from, to] = withoutCasts(code, span);
  const hasAmpersand = code.text(from) === '&';
  const [start, end] = hasAmpersand ? withoutCasts(code, [from + 1, to]) : [from, to];
  const name = code.text(start);
  const local = reader.scopes.get(name);
  if (!local) return undefined;
  if (!hasAmpersand) return end - start > 1 ? undefined : local.isArray && local.isAutomatic ? name : local.pointsTo;

  // A member is part of the local, and so is an array's element. What a pointer leads to is not.
  let index = local.isArray && code.text(start + 1) === '[' ? code.next(start + 1) : start + 1;
  while (index < end && code.text(index) === '.') index += 2;
  return local.isAutomatic && index === end ? name : undefined;
}

function withoutCasts(code: Code, span: Span): Span {
  let [from, to] = span;
  while (from < to) {
    const first = code.text(from);
    const opener = first.endsWith('_cast') || first === 'DWORD' ? code.afterTemplate(from + 1) : from;
    const group = code.inside(opener, '(');
    if (group?.[1] === to - 1) [from, to] = group;
    else if (group && opener === from && isTypeName(code, group)) from = group[1] + 1;
    else break;
  }
  return [from, to];
}

/** `(DWORD)&local` is a cast, and `(flags) & local` is not. Only the letter case and the stars tell. */
function isTypeName(code: Code, span: Span): boolean {
  const words = code.words(span);
  const isType = words.at(-1) === '*' || /^(?:[A-Z_]+|int|long|unsigned|\w+_t)$/.test(words.at(-1) ?? '');
  return isType && words.every((word) => isName(word) || word === '*' || word === '::');
}
