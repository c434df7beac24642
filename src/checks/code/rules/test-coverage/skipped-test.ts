import { type CodeRule, defineRule, goTest, jsTest, type Node, pyTest, quote, type Source } from '../../rule.ts';

function* skips(source: Source): Iterable<{ node: Node; title: string; hasReason: boolean }> {
  if (source.language === 'python') {
    for (const node of source.all('decorator')) {
      if (!/^@(?:pytest\.mark\.|unittest\.)?skip(?:\(|$)/.test(node.text)) continue;
      const title = node.parent?.field('definition')?.field('name')?.text ?? '';
      yield { node, title, hasReason: /['"][^'"]{10}/.test(node.text) };
    }
    return;
  }
  const skipping =
    source.language === 'go'
      ? /^t\.Skip(?:f|Now)?$/
      : /^(?:(?:it|test|describe|suite|context)(?:\.\w+)?\.skip|x(?:it|test|describe))$/;
  for (const { node, callee, args } of source.callsWritten(skipping)) {
    if (source.enclosing(node, source.dialect.tests + (source.language === 'go' ? ' select_statement' : ''))) continue;
    if (source.language === 'go') {
      const title = source.functionName(source.ancestors(node, source.dialect.functions).at(-1));
      if (title.startsWith('Test')) yield { node, title, hasReason: /"[^"]{10}/.test(node.text) };
    } else if (args[0]?.is('string', 'template_string') && args.length > 1) {
      const hasReason = /(?:\/\/.*|\*\/)\s*$/.test(source.text.slice(Math.max(0, node.start - 200), node.start));
      yield { node: callee, title: args[0].text.slice(1, -1), hasReason: hasReason || /^.*\{\s*\/\//.test(node.text) };
    }
  }
}

export const skippedTest = defineRule<CodeRule>({
  id: 'test-coverage/skipped-test',
  severity: 'low',
  confidence: 'high',
  summary: 'A test is newly skipped',
  explanation:
    'What it covered can now break unseen. It is only a note, as nobody skips a test by accident. A skip that depends on a condition is left alone.',
  files: 'tests',
  languages: { javascript: /\.skip\b|\bx(?:it|test|describe)\(/, python: /skip/, go: /\.Skip/ },
  samples: {
    failing: [
      jsTest("it.skip('adds', () => expect(add(1, 2)).toBe(3));").failsAt(1),
      pyTest('@pytest.mark.skip', 'def test_add():', '    assert add(1, 2) == 3').failsAt(1),
      goTest('func TestAdd(t *testing.T) { t.Skip() }').failsAt(2),
    ],
    passing: [
      jsTest("it.skipIf(isWindows)('adds', () => expect(add(1, 2)).toBe(3));"),
      pyTest('@pytest.mark.skipif(IS_WINDOWS, reason="no fork")', 'def test_add():', '    assert add(1, 2) == 3'),
      goTest('func TestAdd(t *testing.T) { if testing.Short() { t.Skip() } }'),
    ],
  },

  *find(source) {
    for (const { node, title, hasReason } of skips(source)) {
      yield {
        node,
        identity: title,
        description: `${quote(title)} no longer runs, so what it covers can break unseen.`,
        suggestion: hasReason
          ? 'Mend the test and turn it on again.'
          : 'Mend the test, or say beside it why it is skipped and until when.',
      };
    }
  },
});
