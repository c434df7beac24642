import { ANY_TEXT, type CodeRule, compact, go, js, py, quote } from '../rule.ts';
import { unbracketed } from '../syntax/dialect.ts';
import type { Node } from '../syntax/node.ts';
import type { Source } from '../syntax/source.ts';

const LITERAL = /^(?:'[^']+'|"[^"]+"|[1-9]\d*)$/;
const PLAIN_VALUE = /^[\w$.]+$/;
const TYPE_NAMES = /^['"](?:undefined|object|boolean|number|bigint|string|symbol|function|unknown)['"]$/;

const OPERATIONS = {
  javascript: 'binary_expression',
  python: 'boolean_operator comparison_operator',
  go: 'binary_expression',
};
const BRANCHING = {
  javascript: 'if_statement ternary_expression',
  python: 'if_statement conditional_expression',
  go: 'if_statement',
};

interface Operation {
  left: Node;
  operator: string;
  right: Node;
}

function operationOf(source: Source, node: Node): Operation | undefined {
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

/** Why an operation always has the same result, and how to mend it. */
function flawOf(
  source: Source,
  node: Node,
  { left, operator, right }: Operation,
): [result: boolean, advice: string] | undefined {
  if (/^(?:\|\||or|&&|and)$/.test(operator)) {
    const isOr = operator === '||' || operator === 'or';
    const [first, second] = [operationOf(source, left), operationOf(source, right)];
    if (!first || !LITERAL.test(first.right.text)) return undefined;
    if (
      isOr &&
      /^={2,3}$/.test(first.operator) &&
      LITERAL.test(right.text) &&
      (isTested(node) || node.parent?.is('return_statement'))
    ) {
      return [true, `Compare ${quote(first.left)} with ${quote(right)} too.`];
    }
    const isSameTest =
      second?.operator === first.operator && second.left.text === first.left.text && PLAIN_VALUE.test(first.left.text);
    if (
      !isSameTest ||
      !LITERAL.test(second.right.text) ||
      second.right.text.replace(/['"]/g, '') === first.right.text.replace(/['"]/g, '')
    )
      return undefined;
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
  if (
    /^(?:={2,3}|[<>]=?)$/.test(operator) &&
    left.text === right.text &&
    /^[\w$]+\.[\w$.]+$|^[a-z]\w+$/i.test(left.text) &&
    !source.isTest &&
    isTested(node)
  ) {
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

export const constantCondition: CodeRule = {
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
      js("if (role === 'admin' || 'owner') allow();"),
      js("if (role = 'admin') allow();"),
      js('if (ready || true) start();'),
      py('if role == "admin" or "owner":', '    allow()'),
      py('assert (total > 0, "empty order")'),
      go('func open(role string) bool { return role != "guest" || role != "banned" }'),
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
    const hit = (node: Node, result: boolean, suggestion: string) => ({
      node,
      suggestion,
      description: `${quote(node)} is always ${result}, so it decides nothing.`,
    });
    for (const node of source.all(OPERATIONS[source.language])) {
      const operation = operationOf(source, node);
      const flaw = operation && flawOf(source, node, operation);
      if (flaw) yield hit(node, ...flaw);
    }
    for (const statement of source.all('if_statement')) {
      const condition = statement.field('condition');
      const text = condition?.text.replace(/^\(([\s\S]*)\)$/, '$1') ?? '';
      if (!condition || text.length > 200) continue;
      if (/^[\w$.]+\s*=\s*(?:true|[1-9]\d*|'[^']+'|"[^"]+")$/.test(text))
        yield hit(condition, true, 'This assigns. Compare with `===`.');
      else if (/^true$|^true (?:\|\||or) |^[^?()]* (?:\|\||or) true$/i.test(text) && !source.isTest)
        yield hit(condition, true, 'Put the real test back, or remove the `if`.');
    }
    for (const statement of source.language === 'python' ? source.all('assert_statement') : []) {
      const [tested] = statement.children;
      if (tested?.is('tuple') && tested.children.length > 0)
        yield hit(tested, true, 'A tuple is always true: remove the brackets around the test and its message.');
    }
  },
};

function branchesOf(node: Node): [Node | undefined, Node | undefined] {
  if (node.is('conditional_expression')) return [node.children[0], node.children[2]];
  const other = node.field('alternative');
  return [node.field('consequence'), other?.is('else_clause') ? other.children[0] : other];
}

/** The conditions that an `if` goes on to test. */
function laterConditions(node: Node): Node[] {
  const alternatives = node.fields('alternative');
  if (alternatives[0]?.is('elif_clause')) return alternatives.flatMap((clause) => clause.field('condition') ?? []);
  const conditions: Node[] = [];
  for (
    let next = branchesOf(node)[1];
    next?.is('if_statement') && !next.field('initializer') && conditions.length < 50;
    next = branchesOf(next)[1]
  ) {
    conditions.push(...next.fields('condition'));
  }
  return conditions;
}

export const identicalBranches: CodeRule = {
  id: 'code-quality/identical-branches',
  severity: 'medium',
  confidence: 'high',
  summary: 'Both branches of a condition are the same, or one is tested twice',
  explanation:
    'Usually a copy that was never edited. Branches whose comments differ, and the last two branches of a longer chain, are left alone.',
  languages: { javascript: /else|\?/, python: /else|elif/, go: /else/ },
  samples: {
    failing: [
      js('const rate = isMember ? FULL_RATE : FULL_RATE;'),
      js("if (kind === 'a') one();", "else if (kind === 'a') two();"),
      py('if is_member:', '    charge(FULL_RATE)', 'else:', '    charge(FULL_RATE)'),
      go('func rate(isMember bool) int { if isMember { return full } else { return full } }'),
    ],
    passing: [
      js('const rate = isMember ? MEMBER_RATE : FULL_RATE;', "const gap = isWide ? '  ' : ' ';"),
      py('if is_member:', '    charge(MEMBER_RATE)', 'else:', '    charge(FULL_RATE)'),
      go('func rate(isMember bool) int { if isMember { return reduced } else { return full } }'),
    ],
  },

  *find(source) {
    for (const node of source.all(BRANCHING[source.language])) {
      const [first, second] = branchesOf(node);
      if (!first || !second) continue;
      const condition = node.field('condition') ?? node.children[1] ?? node;
      const isSame = first.text.slice(-1) === second.text.slice(-1) && compact(first) === compact(second);
      if (
        isSame &&
        !node.parent?.is('else_clause', 'if_statement', node.kind) &&
        source.within(node, 'comment').length === 0
      ) {
        yield {
          node,
          identity: condition.text,
          description: `Both branches do the same, so ${quote(unbracketed(condition))} has no effect.`,
          suggestion: 'Correct the branch that was meant to differ, or remove the condition.',
        };
      }
      const repeated = node.is('if_statement') && laterConditions(node).find(({ text }) => text === condition.text);
      if (repeated && !/\w\(|\+\+|--/.test(repeated.text)) {
        yield {
          node: repeated,
          description: `${quote(unbracketed(repeated))} was already tested above, so this branch never runs.`,
          suggestion: 'Correct the condition, or remove the branch.',
        };
      }
    }
  },
};
