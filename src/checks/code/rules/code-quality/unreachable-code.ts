import { ANY_TEXT, type CodeRule, defineRule, go, js, type Node, py, quote } from '../../rule.ts';

const EXITS = {
  javascript: 'return_statement throw_statement break_statement continue_statement',
  python: 'return_statement raise_statement break_statement continue_statement',
  go: 'return_statement break_statement continue_statement',
};

/** Statements that take effect from anywhere in their block, or that are written after an exit by habit. */
function isHarmlessAfterExit(node: Node): boolean {
  if (node.is('variable_declaration')) return !node.text.includes('=');
  const kinds =
    /^(?:function|generator_function|type_alias|interface|ambient)_|^(?:empty|labeled|break|pass)_statement$/;
  return kinds.test(node.kind) || /^yield\b/.test(node.text);
}

export const unreachableCode = defineRule<CodeRule>({
  id: 'code-quality/unreachable-code',
  severity: 'medium',
  confidence: 'high',
  summary: 'Code follows a `return`, `throw`, `break` or `continue`',
  explanation:
    'It never runs. Hoisted functions, labels, a `break` after a `return` and the `yield` that makes an empty generator are left alone.',
  languages: { javascript: ANY_TEXT, python: ANY_TEXT, go: ANY_TEXT },
  samples: {
    failing: [
      js('function pay(order) {', '  return charge(order);', '  sendReceipt(order);', '}').failsAt(3),
      py('def pay(order):', '    raise Declined()', '    send_receipt(order)').failsAt(3),
      go('func pay() error {', '\treturn charge()', '\tsendReceipt()', '}').failsAt(5),
    ],
    passing: [
      js('function pay(order) {', '  if (!order) return;', '  return charge();', '  function charge() {}', '}'),
      py('def rows():', '    return', '    yield'),
      go('func pay() error {', '\tgoto done', '\treturn nil', 'done:', '\treturn charge()', '}'),
    ],
  },

  *find(source) {
    for (const exit of source.all(EXITS[source.language])) {
      if (/^\s*\}/.test(source.text.slice(exit.end, exit.end + 80))) continue;
      if (!exit.parent?.is('statement_block', 'switch_case', 'switch_default', 'block', 'statement_list')) continue;
      const after = exit.parent.children.filter(({ start }) => start >= exit.end);
      const node = after[0]?.is('labeled_statement')
        ? undefined
        : after.find((statement) => !isHarmlessAfterExit(statement));
      if (!node) continue;
      yield {
        node,
        identity: node.text.split('\n', 1)[0],
        description: `This never runs, because of the ${quote(exit.text.split(/\W/, 1)[0] ?? '')} on line ${exit.line}.`,
        suggestion: 'Move it above that line, or delete it.',
      };
    }
  },
});
