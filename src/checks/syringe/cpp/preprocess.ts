import { Code } from './code.ts';
import { type Condition, conditionOf, negate } from './conditions.ts';
import { evaluate, truthOf } from './expression.ts';
import { directiveWords, isName, type Tokens, tokenize } from './lexer.ts';
import { Macros } from './macros.ts';

/** One `#if` up to its `#endif`. */
interface Group {
  /** What holds in the branches to come. Undefined once none of them can be compiled. */
  remaining: readonly Condition[] | undefined;
  /** What holds in this branch. Undefined if it is never compiled. */
  current: readonly Condition[] | undefined;
  /** Where this branch starts in the output. */
  start: number;
  followsLiveBranch: boolean;
}

const MAX_CONDITIONS = 64;

/**
 * The code that some build compiles. Branches that are never compiled go, the others all stay with their
 * conditions on their tokens, and the file's own macros are expanded. No header is read.
 */
export function preprocess(source: string, reserved: (name: string) => boolean): Code {
  const tokens = tokenize(source);
  if (tokens.directives.length === 0) return new Code(tokens);
  const macros = new Macros(reserved, tokens.words.length);
  const output: Tokens = { words: [], lines: [] };
  const whens: (readonly Condition[])[] = [];
  const groups: Group[] = [];
  const conditions = (): readonly Condition[] | undefined => (groups.length > 0 ? groups.at(-1)?.current : []);

  const leaveBranch = (group: Group): void => {
    if (group.followsLiveBranch) dropUnpairedBraces(output.words, group.start);
    group.followsLiveBranch ||= group.current !== undefined;
    group.start = whens.length;
  };

  const applyDirective = (text: string): void => {
    const [directive = '', ...operands] = directiveWords(text);
    const when = conditions();
    if (directive === 'define' && when) macros.define(operands, /^#\s*define\s+\w+\(/.test(text), when.length === 0);
    if (directive === 'undef' && when) macros.undefine(operands[0] ?? '');
    if (/^if(?:n?def)?$/.test(directive)) {
      groups.push({ remaining: when, current: undefined, start: whens.length, followsLiveBranch: false });
    }
    const group = groups.at(-1);
    if (!group || !/^(?:(?:el)?if(?:n?def)?|else|endif)$/.test(directive)) return;
    leaveBranch(group);
    if (directive === 'endif') groups.pop();
    else enterBranch(group, testOf(directive, operands), macros);
  };

  let start = 0;
  for (const { text, index } of [...tokens.directives, { text: '', index: tokens.words.length }]) {
    const when = conditions();
    if (when) macros.expand(tokens, [start, index], output);
    while (when && whens.length < output.words.length) whens.push(when);
    applyDirective(text);
    start = index;
  }
  if (macros.isExhausted) throw new Error('its macros expand to too much code');
  return new Code(output, whens);
}

function testOf(directive: string, words: string[]): string[] {
  if (directive === 'else') return ['1'];
  if (directive.endsWith('ndef')) return ['!', 'defined', ...words];
  return directive.endsWith('def') ? ['defined', ...words] : words;
}

function enterBranch(group: Group, test: string[], macros: Macros): void {
  const { remaining } = group;
  const truth = remaining ? decide(test, macros) : false;
  if (!remaining || truth === false) group.current = undefined;
  else if (truth) [group.current, group.remaining] = [remaining, undefined];
  else {
    const [condition, outer] = [conditionOf(test), remaining.slice(-MAX_CONDITIONS)];
    group.current = [...outer, condition];
    group.remaining = [...outer, negate(condition)];
  }
}

/** A name that the file does not define may come from a header or the build, so its value is unknown. */
function decide(test: string[], macros: Macros): boolean | undefined {
  const words = test
    .join(' ')
    .replace(/defined (?:\( (\w+) \)|(\w+))/g, (_, a, b) => (macros.isCertain(a ?? b) ? '1' : 'defined'))
    .split(' ')
    .map((word) => (isName(word) && !macros.isCertain(word) && !/^(?:true|false)$/i.test(word) ? 'defined' : word));
  const expanded: Tokens = { words: [], lines: [] };
  macros.expand({ words, lines: [] }, [0, words.length], expanded);
  return truthOf(evaluate(new Code(expanded), [0, expanded.words.length], { value: () => undefined }));
}

/** Where each branch opens a block that is closed once after `#endif`, only the first branch's brace may count. */
function dropUnpairedBraces(words: string[], start: number): void {
  const open: number[] = [];
  for (let index = start; index < words.length; index++) {
    if (words[index] === '{') open.push(index);
    else if (words[index] === '}' && open.pop() === undefined) words[index] = ';';
  }
  for (const index of open) words[index] = ';';
}
