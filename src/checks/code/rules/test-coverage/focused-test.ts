import { type CodeRule, defineRule, goTest, jsTest, quote, replace } from '../../rule.ts';

export const focusedTest = defineRule<CodeRule>({
  id: 'test-coverage/focused-test',
  severity: 'medium',
  confidence: 'high',
  summary: 'A focused test was left in',
  explanation: 'With `.only`, `fit` or a Ginkgo `FIt`, the other tests stop running while the suite still passes.',
  fixable: true,
  files: 'tests',
  languages: { javascript: /\.only\b|\bf(?:it|describe)\(/, go: /\bF(?:It|Describe|Context|When|Entry)\(/ },
  samples: {
    failing: [
      jsTest("it.only('adds', () => expect(add(1, 2)).toBe(3));").failsAt(
        1,
        "it('adds', () => expect(add(1, 2)).toBe(3));",
      ),
      goTest('var _ = FIt("adds", func() {})').failsAt(2, 'var _ = It("adds", func() {})'),
    ],
    passing: [jsTest("it('adds', () => expect(query.only('id')).toBe(3));"), goTest('var _ = It("adds", func() {})')],
  },

  *find(source) {
    const focused =
      /^(?:(?:it|test|describe|suite|context|specify)(?:\.\w+)?\.only(?:\.each)?|f(?:it|describe)|F(?:It|Describe|Context|When|Entry))$/;
    for (const { node, callee, args, name } of source.callsWritten(focused)) {
      const isLocal = name.startsWith('?') && !name.includes('.');
      const isOtherFunction = isLocal || (/^f/i.test(callee.text) && args.length < 2);
      if (isOtherFunction || source.enclosing(node, source.dialect.tests)) continue;
      yield {
        node: callee,
        identity: `${callee.text} ${args[0]?.text}`,
        description: `${quote(callee)} keeps the other tests from running, and the suite still passes.`,
        suggestion: 'Remove the focus.',
        edits: [replace(callee, callee.text.replace(/\.only|^f/i, ''))],
      };
    }
  },
});
