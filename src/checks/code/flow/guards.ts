import type { Node } from '../syntax/node.ts';
import type { Source } from '../syntax/source.ts';
import { GUARDS, NOT_A_GUARD, type SinkKind, VALIDATOR } from './tables.ts';

const EXITS = /\b(?:return|throw|raise|continue|break|abort|panic|exit|Fatal\w*)\b/;
const MAX_VALUE_LENGTH = 100;

/** Whether the function checks `value` against an allow list, a pattern or a validator before `use`. */
export function isGuarded(source: Source, value: Node, use: Node, kind: SinkKind): boolean {
  const { text } = value;
  if (text.length > MAX_VALUE_LENGTH) return false;
  const before = { start: (source.functionAround(value) ?? source.root).start, end: use.end };
  const around = [value, use].flatMap((node) => source.ancestors(node, source.dialect.tests));

  const guardsValue = (test: Node): boolean => {
    const condition = conditionOf(test);
    if (!condition.includes(text)) return false;
    const decides =
      around.includes(test) || test.is('assert_statement') || EXITS.test(test.text) || test.text.includes(`${text} = `);
    const marked = mark(condition, text).replace(NOT_A_GUARD, '(');
    const [, comparison] = /§\s*([!=])==?\s*['"][^'"]/.exec(marked) ?? [];
    if (comparison) {
      // A value that is compared with a constant is safe only in the branch where they are equal.
      const whenTrue = test.field('consequence') ?? test.children[0];
      const isInside = !!whenTrue && (whenTrue.contains(value) || whenTrue.contains(use));
      if (comparison === '=' ? isInside : decides && !isInside) return true;
    }
    return decides && GUARDS.some(([pattern, only]) => (only?.includes(kind) ?? true) && pattern.test(marked));
  };
  const validates = (node: Node): boolean => {
    const call = node.end <= use.start && node.text.includes(text) ? source.callAt(node) : undefined;
    if (!call || !VALIDATOR.test(call.name) || !call.args.some((argument) => argument.text === text)) return false;
    return source.language === 'go' || (node.parent?.is('expression_statement', 'await', 'await_expression') ?? false);
  };
  const tests = [...source.within(before, source.dialect.tests), ...around];
  return tests.some(guardsValue) || source.within(before, source.dialect.calls).some(validates);
}

function conditionOf(test: Node): string {
  if (test.kind.includes('switch')) return `switch ${test.field('value')?.text}`;
  if (test.is('conditional_expression')) return test.children[1]?.text ?? '';
  return `${test.field('initializer')?.text ?? ''} ${(test.field('condition') ?? test).text}`.slice(0, 1000);
}

function mark(condition: string, value: string): string {
  return condition.replaceAll(value, (match, offset: number) => {
    const isPartOfName =
      /[\w$.]/.test(condition[offset - 1] ?? '') || /[\w$]/.test(condition[offset + match.length] ?? '');
    return isPartOfName ? match : '§';
  });
}
