import { shorten } from '../../../core/words.ts';
import type { MacroName } from '../config.ts';
import type { Code, Span } from '../cpp/code.ts';
import { evaluate, integerLiteral, type Names, only } from '../cpp/expression.ts';
import { isName } from '../cpp/lexer.ts';
import { hex, JUMP_SIZE, type PatchRange } from '../hook.ts';
import { sizeOfType } from '../types.ts';

type Parameter = 'address' | 'name' | 'size' | 'kind' | 'target' | 'type' | 'data';

/** The last parameter of a jump or patch takes every remaining argument. */
const PARAMETERS: Record<MacroName, readonly Parameter[]> = {
  DEFINE_HOOK: ['address', 'name', 'size'],
  DEFINE_HOOK_AGAIN: ['address', 'name', 'size'],
  DEFINE_NAKED_HOOK: ['address', 'name'],
  DEFINE_JUMP: ['kind', 'address', 'target'],
  DEFINE_FUNCTION_JUMP: ['kind', 'address', 'target'],
  DEFINE_DYNAMIC_JUMP: ['kind', 'name', 'address', 'target'],
  DEFINE_PATCH: ['address', 'data'],
  DEFINE_PATCH_TYPED: ['type', 'address', 'data'],
  DEFINE_DYNAMIC_PATCH: ['name', 'address', 'data'],
  DEFINE_DYNAMIC_PATCH_TYPED: ['type', 'name', 'address', 'data'],
};

const JUMP_KINDS = new Map<string, Pick<PatchRange, 'kind' | 'size'>>([
  ['LJMP', { kind: 'jump', size: JUMP_SIZE }],
  ['CALL', { kind: 'call', size: 5 }],
  ['CALL6', { kind: 'call', size: 6 }],
  ['VTABLE', { kind: 'data', size: 4 }],
  ['OFFSET', { kind: 'data', size: 4 }],
]);

/** No hook steals more, and a larger size would make every comparison near it a conflict. */
export const MAX_HOOK_SIZE = 0x1000;

export interface Form extends Omit<PatchRange, 'when'> {
  /** Where a jump leads, if that is in the game. */
  target?: number;
  sizeAt?: Span;
  /** Whether numbers are hexadecimal without `0x`, as before mid-2021. */
  isBareHex?: boolean;
}

/** Why a macro could not be read. `isBroken` means that no header could make it valid. */
export interface MacroError {
  problem: string;
  isBroken: boolean;
}

/** Reads the arguments of `macro`, which is written at `index`, perhaps under an alias. */
export function readForm(code: Code, index: number, macro: MacroName, names: Names): Form | MacroError {
  const broken = (problem: string): MacroError => ({ problem, isBroken: true });
  const inside = code.inside(index + 1, '(');
  if (!inside || code.find(';', inside) < inside[1]) return broken('its parenthesis is never closed');
  const parameters = PARAMETERS[macro];
  const args = code.split(inside);
  const isOpenEnded = parameters.includes('data') || parameters.includes('target');
  const hasWrongCount = args.length < parameters.length || (args.length > parameters.length && !isOpenEnded);
  if (hasWrongCount || args.some(([from, to]) => from === to)) {
    const given = args.filter(([from, to]) => from < to).length;
    return broken(`it takes ${parameters.length} arguments (${parameters.join(', ')}) and has ${given}`);
  }

  const arg = (parameter: Parameter): Span => args[parameters.indexOf(parameter)] ?? [0, 0];
  const quote = (parameter: Parameter): string => shorten(code.quote(arg(parameter)), 200);
  const number = (parameter: Parameter): number | undefined => only(evaluate(code, arg(parameter), names));
  const unreadable = (parameter: Parameter, expected: string): MacroError => ({
    problem: `its ${parameter} \`${quote(parameter)}\` is not ${expected}`,
    isBroken: !code.words(arg(parameter)).some(isName),
  });

  const isBareHex = isBareAddress(quote('address'));
  const address = isBareHex ? Number.parseInt(quote('address'), 16) : number('address');
  if (!address || address < 0 || address > 0xffffffff)
    return unreadable('address', 'a 32-bit address known in this file');

  if (parameters.includes('size')) {
    const size = isBareHex && /^[\da-f]+$/i.test(quote('size')) ? Number.parseInt(quote('size'), 16) : number('size');
    if (size === undefined) return unreadable('size', 'a number known in this file');
    if (size < 0 || size > MAX_HOOK_SIZE) return broken(`its size ${hex(size)} is not from 0 to ${hex(MAX_HOOK_SIZE)}`);
    if (!/^\w+$/.test(quote('name'))) return broken(`its name \`${quote('name')}\` is not an identifier`);
    return { kind: 'hook', name: quote('name'), address, size, sizeAt: arg('size'), isBareHex };
  }

  const name = parameters.includes('name') ? quote('name') : undefined;
  if (parameters.includes('data')) {
    const width = parameters.includes('type') ? sizeOfType(quote('type')) : 1;
    if (!width) return unreadable('type', 'one whose size is known');
    const count = args.slice(parameters.length - 1).reduce((sum, span) => sum + elementCount(code, span, width), 0);
    return { kind: 'data', name: name ?? code.text(index), address, size: width * count };
  }

  const shape = JUMP_KINDS.get(parameters.includes('kind') ? quote('kind') : 'LJMP');
  if (!shape) return unreadable('kind', `one of ${[...JUMP_KINDS.keys()].join(', ')}`);
  const target = shape.kind === 'data' ? undefined : number('target');
  return { ...shape, name: name ?? `${quote('kind')} ${quote('target')}`, address, target };
}

/** Seven decimal digits can be an address in the game, where six cannot. */
function isBareAddress(text: string): boolean {
  return /^\d[\da-f]{5,7}$/i.test(text) && !(/^[1-9]\d{6,7}$/.test(text) && integerLiteral(text) < 0x1000000);
}

/** A string that fills an array of characters counts with its final zero. */
function elementCount(code: Code, span: Span, width: number): number {
  const literals = code.words(span).map((word) => /^(?:u8|[uUL])?"(.*)"$/s.exec(word)?.[1]);
  if (width > 2 || literals.includes(undefined)) return 1;
  const characters = literals.map((text = '') => text.replace(/\\(?:x[\da-f]+|[0-7]{1,3}|.)/gis, '.')).join('');
  return (width === 1 ? Buffer.byteLength(characters) : characters.length) + 1;
}
