import { type CodeRule, defineRule, js } from '../../rule.ts';
import { isAsync } from '../../syntax/dialect.ts';

export const asyncForeach = defineRule<CodeRule>({
  id: 'code-quality/async-foreach',
  severity: 'medium',
  confidence: 'high',
  summary: 'An async callback is given to `forEach`, `filter` or the like',
  explanation:
    '`forEach` waits for none of the promises, and `filter`, `some`, `every` and `find` take each promise for true.',
  files: 'all',
  languages: { javascript: /\.(?:forEach|filter|some|every|find|findIndex)\(\s*async/ },
  samples: {
    failing: [
      js('orders.forEach(async (order) => {', '  await save(order);', '});').failsAt(1),
      js('const open = orders.filter(async (order) => await isOpen(order));').failsAt(1),
    ],
    passing: [js('await Promise.all(orders.map(async (order) => await save(order)));')],
  },

  *find(source) {
    for (const { node, name, callee, args } of source.calls(/\.(?:forEach|filter|some|every|find|findIndex)$/)) {
      // A call that is itself awaited belongs to a library that knows promises.
      const isForEach = name.endsWith('forEach');
      const isHarmless = isForEach ? !/\bawait\b/.test(node.text) : node.parent?.is('await_expression');
      if (!isAsync(args[0]) || isHarmless) continue;
      yield {
        node,
        identity: callee.text,
        description: isForEach
          ? '`forEach` does not wait for an async callback. The code after it runs first, and a failure is an unhandled rejection.'
          : 'An async callback returns a promise, which counts as true for every element.',
        suggestion: 'Use `for … of` with `await`, or `await Promise.all(items.map(…))`.',
      };
    }
  },
});
