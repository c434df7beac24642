import type { Code, Span } from './code.ts';
import { ANYTHING, evaluate, type Names, type Values } from './expression.ts';
import { isName } from './lexer.ts';

export interface Declaration {
  name: string;
  isConstant: boolean;
  /** Whether the object lives in the declaring function's own frame. */
  isAutomatic: boolean;
  isArray: boolean;
  initializer?: Span;
}

export interface Definition {
  parameters: Span;
  body: Span;
}

const NOT_A_TYPE = new Set(['delete', 'throw', 'new', 'using', 'typedef', 'struct', 'class', '_asm', '__asm']);
const STATIC_STORAGE = new Set(['static', 'extern', 'thread_local']);
const DECLARATOR_END = new Set(['=', '{', '(', '[', ',']);

/** The variables that a statement declares. None if it is not a declaration. */
export function declarationsIn(code: Code, [from, to]: Span): Declaration[] {
  const words: string[] = [];
  let index = from;
  while (code.text(index) === '[' && code.text(index + 1) === '[') index = code.next(index);
  if (NOT_A_TYPE.has(code.text(index))) return [];
  for (; index < to && !DECLARATOR_END.has(code.text(index)); index = code.afterTemplate(index + 1)) {
    const text = code.text(index);
    if (!isName(text) && !(text === '::' || (words.length > 0 && /^(?:\*|&&?)$/.test(text)))) return [];
    words.push(text);
  }
  if (words.length < 2 || words.at(-2) === '::' || !isName(words.at(-1) ?? '')) return [];

  const isStatic = words.some((word) => STATIC_STORAGE.has(word));
  const isConstant = words.includes('const') || words.includes('constexpr');
  return code.split([index - 1, to]).flatMap(([start, end]) => {
    let at = start;
    while (at < end && !isName(code.text(at))) at++;
    const isArray = code.text(at + 1) === '[';
    const rest = isArray ? code.next(at + 1) : at + 1;
    if (at >= end || (rest < end && !DECLARATOR_END.has(code.text(rest)))) return [];
    const initializer: Span | undefined = rest < end ? [code.text(rest) === '=' ? rest + 1 : rest, end] : undefined;
    const isAutomatic = !isStatic && !code.text(at - 1).startsWith('&');
    return { name: code.text(at), isConstant, isAutomatic, isArray, initializer };
  });
}

/** Gives `define` each member of the `enum` at `index`, under its bare and its qualified name. Returns its end. */
export function readEnum(
  code: Code,
  index: number,
  names: Names,
  define: (name: string, values: Values) => void,
): number {
  let at = /^(?:class|struct)$/.test(code.text(index + 1)) ? index + 2 : index + 1;
  const enumName = isName(code.text(at)) ? code.text(at) : undefined;
  while (isName(code.text(at)) || code.text(at) === ':' || code.text(at) === '::') at++;
  const members = code.inside(at, '{');
  if (!members) return at;

  const own = new Map<string, Values>();
  const inEnum: Names = { value: (name) => own.get(name) ?? names.value(name) };
  let previous: Values = [-1];
  for (const [start, end] of code.split(members)) {
    const name = code.text(start);
    const next = end - start === 1 ? previous.map((value) => value + 1) : ANYTHING;
    previous = code.text(start + 1) === '=' ? evaluate(code, [start + 2, end], inEnum) : next;
    own.set(name, previous);
    define(name, previous);
    if (enumName) define(`${enumName}::${name}`, previous);
  }
  return members[1] + 1;
}

/** The constants and functions that a file declares outside any function. */
export class FileScope implements Names {
  readonly #constants = new Map<string, Values>();
  /** Undefined for a name with several definitions. */
  readonly #functions = new Map<string, Definition | undefined>();

  constructor(code: Code) {
    const scopes: string[] = [];
    const define = (name: string, values: Values): void => {
      for (const key of [name, `${scopes.at(-1)}::${name}`]) {
        const earlier = this.#constants.get(key);
        this.#constants.set(key, earlier && earlier.join() !== values.join() ? ANYTHING : values);
      }
    };

    let start = 0;
    let scopeName = '';
    for (let index = 0; index < code.length; ) {
      const text = code.text(index);
      const parameters = code.inside(index + 1, '(');
      const body = parameters && code.inside(afterQualifiers(code, parameters[1] + 1), '{');
      if (text === 'enum') {
        start = index = readEnum(code, index, this, define);
      } else if (parameters && body) {
        const name = code.text(index - 1) === '::' ? code.words([index - 2, index + 1]).join('') : text;
        for (const key of [name, `${scopes.at(-1)}::${name}`]) {
          this.#functions.set(key, this.#functions.has(key) ? undefined : { parameters, body });
        }
        [start, index, scopeName] = [body[1] + 1, body[1] + 1, ''];
      } else if (text === ';' || text === '}' || text === ':' || (text === '{' && scopeName)) {
        for (const { name, isConstant, isArray, initializer } of declarationsIn(code, [start, index])) {
          if (isConstant && !isArray && initializer) define(name, evaluate(code, initializer, this));
        }
        if (text === '{') scopes.push(scopeName);
        if (text === '}') scopes.pop();
        if (text !== ':') scopeName = '';
        start = ++index;
      } else {
        if (text === 'namespace' || text === 'struct' || text === 'class') scopeName = code.text(index + 1);
        // A macro that is used without a semicolon must not become part of the next declaration.
        if (parameters && index === start) start = parameters[1] + 1;
        index = code.next(index);
      }
    }
  }

  value(name: string): Values | undefined {
    return this.#constants.get(name) ?? this.#constants.get(name.split('::').slice(-2).join('::'));
  }

  functionNamed(name: string): Definition | undefined {
    return this.#functions.get(name);
  }
}

function afterQualifiers(code: Code, index: number): number {
  let at = index;
  while (/^(?:const|noexcept|override|final)$/.test(code.text(at))) at++;
  return at;
}
