import { type CodeRule, compact, defineRule, go, js, type Node, py, quote } from '../../rule.ts';
import { unbracketed } from '../../syntax/dialect.ts';

const BRANCHING = {
  javascript: 'if_statement ternary_expression',
  python: 'if_statement conditional_expression',
  go: 'if_statement',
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
  let [, next] = branchesOf(node);
  while (next?.is('if_statement') && !next.field('initializer') && conditions.length < 50) {
    conditions.push(...next.fields('condition'));
    [, next] = branchesOf(next);
  }
  return conditions;
}

export const identicalBranches = defineRule<CodeRule>({
  id: 'code-quality/identical-branches',
  severity: 'medium',
  confidence: 'high',
  summary: 'Both branches of a condition are the same, or one is tested twice',
  explanation:
    'Usually a copy that was never edited. Branches whose comments differ, and the last two branches of a longer chain, are left alone.',
  languages: { javascript: /else|\?/, python: /else|elif/, go: /else/ },
  samples: {
    failing: [
      js('const rate = isMember ? FULL_RATE : FULL_RATE;').failsAt(1),
      js("if (kind === 'a') one();", "else if (kind === 'a') two();").failsAt(2),
      py('if is_member:', '    charge(FULL_RATE)', 'else:', '    charge(FULL_RATE)').failsAt(1),
      go('func rate(isMember bool) int { if isMember { return full } else { return full } }').failsAt(3),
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
      const isInChain = isSame && node.parent?.is('else_clause', 'if_statement', node.kind);
      if (isSame && !isInChain && source.within(node, 'comment').length === 0) {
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
});
