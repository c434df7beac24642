import { ANY_TEXT, type CodeRule, defineRule, go, js, type Node, py, quote, type Source } from '../../rule.ts';
import { unbracketed } from '../../syntax/dialect.ts';

const LITERAL = /^(?:'[^']+'|"[^"]+"|[1-9]\d*)$/;
const PLAIN_VALUE = /^[\w$.]+$/;
const TYPE_NAMES = /^['"](?:undefined|object|boolean|number|bigint|string|symbol|function|unknown)['"]$/;

const OPERATIONS = {
  javascript: 'binary_expression',
  python: 'boolean_operator comparison_operator',
  go: 'binary_expression',
};

function operationOf(source: Source, node: Node) {
  const inner = unbracketed(node);
  const [left, right, third] =
    OPERATIONS[source.language].includes(inner.kind) && inner.kind.includes('_') ? inner.children : [];
  return left && right && !third
    ? { left, right, operator: source.text.slice(left.end, right.start).trim() }
    : undefined;
}

function isTested(node: Node): boolean {
  let outer = node;
  while (outer.parent?.is('parenthesized_expression', 'boolean_operator', 'binary_expression')) outer = outer.parent;
  return outer.parent?.field('condition') === outer;
}

/** The result that an operation always has, if it has one, and how to correct it. */
function constantResult(source: Source, node: Node): [result: boolean, advice: string] | undefined {
  const operation = operationOf(source, node);
  if (!operation) return undefined;
  const { left, operator, right } = operation;
  if (/^(?:\|\||or|&&|and)$/.test(operator)) {
    const isOr = operator === '||' || operator === 'or';
    const [first, second] = [operationOf(source, left), operationOf(source, right)];
    if (!first || !LITERAL.test(first.right.text)) return undefined;
    const isBareAlternative = isOr && /^={2,3}$/.test(first.operator) && LITERAL.test(right.text);
    if (isBareAlternative && (isTested(node) || node.parent?.is('return_statement'))) {
      return [true, `Compare ${quote(first.left)} with ${quote(right)} too.`];
    }
    const isSameTest =
      second?.operator === first.operator && second.left.text === first.left.text && PLAIN_VALUE.test(first.left.text);
    if (!isSameTest || !LITERAL.test(second.right.text)) return undefined;
    if (second.right.text.replace(/['"]/g, '') === first.right.text.replace(/['"]/g, '')) return undefined;
    if (isOr && /^!==?$/.test(first.operator))
      return [true, 'A value always differs from one of two constants: join the tests with "and".'];
    return !isOr && /^={2,3}$/.test(first.operator)
      ? [false, 'No value equals two constants: join the tests with "or".']
      : undefined;
  }
  if (/^(?:>=|<)$/.test(operator) && right.text === '0' && /^len\([\w.]+\)$|^[\w$.]+\.length$/.test(left.text)) {
    return [operator === '>=', 'A length is never negative: compare with `> 0` or with zero itself.'];
  }
  // `x != x` is the old test for NaN, and a test may compare a value with itself on purpose.
  const isSame = left.text === right.text && /^[\w$]+\.[\w$.]+$|^[a-z]\w+$/i.test(left.text);
  if (isSame && /^(?:={2,3}|[<>]=?)$/.test(operator) && !source.isTest && isTested(node)) {
    return [operator.includes('='), 'Both sides are the same: one of them was meant to be something else.'];
  }
  if (source.language !== 'javascript' || !/^[!=]==?$/.test(operator)) return undefined;
  const differs = operator.startsWith('!');
  if (right.text === 'NaN') return [differs, 'Nothing equals `NaN`: use `Number.isNaN`.'];
  if (operator.length === 3 && /^[[{]/.test(right.text) && right.is('array', 'object'))
    return [differs, 'A new array or object equals nothing else: test its length or its keys.'];
  const isBadType =
    /^typeof\b/.test(left.text) && (right.text === 'undefined' || (right.is('string') && !TYPE_NAMES.test(right.text)));
  return isBadType ? [differs, `\`typeof\` never gives ${quote(right)}.`] : undefined;
}

export const constantCondition = defineRule<CodeRule>({
  id: 'code-quality/constant-condition',
  severity: 'medium',
  confidence: 'high',
  summary: 'A condition is always true or always false',
  explanation:
    'Covers `x == 1 or 2`, `x != 1 || x != 2`, a value compared with itself, a length below zero, an assignment or a constant in an `if`, and an `assert` on a tuple. `while (true)` is left alone.',
  files: 'all',
  languages: { javascript: ANY_TEXT, python: ANY_TEXT, go: ANY_TEXT },
  samples: {
    failing: [
      js("if (role === 'admin' || 'owner') allow();").failsAt(1),
      js("if (role = 'admin') allow();").failsAt(1),
      js('if (ready || true) start();').failsAt(1),
      py('if role == "admin" or "owner":', '    allow()').failsAt(1),
      py('assert (total > 0, "empty order")').failsAt(1),
      go('func open(role string) bool { return role != "guest" || role != "banned" }').failsAt(3),
    ],
    passing: [
      js(
        "if (role === 'admin' || role === 'owner') allow();",
        "const name = given || 'guest';",
        'while (true) poll();',
      ),
      py('if role in ("admin", "owner"):', '    assert total > 0, "empty order"'),
      go('func open(role string) bool { return role != "guest" && role != "banned" }'),
    ],
  },

  *find(source) {
    const always = (node: Node, result: boolean, suggestion: string) => ({
      node,
      suggestion,
      description: `${quote(node)} is always ${result}, so it decides nothing.`,
    });
    for (const node of source.all(OPERATIONS[source.language])) {
      const constant = constantResult(source, node);
      if (constant) yield always(node, ...constant);
    }
    for (const statement of source.all('if_statement')) {
      const condition = statement.field('condition');
      const text = condition?.text.replace(/^\(([\s\S]*)\)$/, '$1') ?? '';
      if (!condition || text.length > 200) continue;
      if (/^[\w$.]+\s*=\s*(?:true|[1-9]\d*|'[^']+'|"[^"]+")$/.test(text))
        yield always(condition, true, 'This assigns. Compare with `===`.');
      else if (/^true$|^true (?:\|\||or) |^[^?()]* (?:\|\||or) true$/i.test(text) && !source.isTest)
        yield always(condition, true, 'Put the real test back, or remove the `if`.');
    }
    for (const statement of source.language === 'python' ? source.all('assert_statement') : []) {
      const [tested] = statement.children;
      if (tested?.is('tuple') && tested.children.length > 0)
        yield always(tested, true, 'A tuple is always true: remove the brackets around the test and its message.');
    }
  },
});
