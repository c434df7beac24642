import { type CodeRule, type Hit, quote, replace, sampleAt } from '../rule.ts';
import { statementsOf } from '../syntax/dialect.ts';
import type { Node } from '../syntax/node.ts';
import { decoratorsOf } from '../syntax/python.ts';
import type { Source } from '../syntax/source.ts';

const js = sampleAt('cart.test.js');
const py = sampleAt('test_cart.py');
const go = (...lines: string[]) => sampleAt('cart_test.go')('package cart', ...lines);

const isConditional = (source: Source, node: Node): boolean => !!source.enclosing(node, source.dialect.tests);

export const focusedTest: CodeRule = {
  id: 'test-coverage/focused-test',
  severity: 'medium',
  confidence: 'high',
  summary: 'A focused test was left in',
  explanation: 'With `.only`, `fit` or a Ginkgo `FIt`, the other tests stop running while the suite still passes.',
  fixable: true,
  files: 'tests',
  languages: { javascript: /\.only\b|\bf(?:it|describe)\(/, go: /\bF(?:It|Describe|Context|When|Entry)\(/ },
  samples: {
    failing: [js("it.only('adds', () => expect(add(1, 2)).toBe(3));"), go('var _ = FIt("adds", func() {})')],
    passing: [js("it('adds', () => expect(query.only('id')).toBe(3));"), go('var _ = It("adds", func() {})')],
  },

  *find(source) {
    const focused =
      /^(?:(?:it|test|describe|suite|context|specify)(?:\.\w+)?\.only(?:\.each)?|f(?:it|describe)|F(?:It|Describe|Context|When|Entry))$/;
    for (const { node, callee, args, name } of source.callsWritten(focused)) {
      if (
        isConditional(source, node) ||
        (name.startsWith('?') && !name.includes('.')) ||
        (/^f/i.test(callee.text) && args.length < 2)
      )
        continue;
      yield {
        node: callee,
        identity: `${callee.text} ${args[0]?.text}`,
        description: `${quote(callee)} keeps the other tests from running, and the suite still passes.`,
        suggestion: 'Remove the focus.',
        edits: [replace(callee, callee.text.replace(/\.only|^f/i, ''))],
      };
    }
  },
};

function* skips(source: Source): Iterable<{ node: Node; title: string; hasReason: boolean }> {
  if (source.language === 'python') {
    for (const node of source.all('decorator')) {
      if (!/^@(?:pytest\.mark\.|unittest\.)?skip(?:\(|$)/.test(node.text)) continue;
      yield {
        node,
        title: node.parent?.field('definition')?.field('name')?.text ?? '',
        hasReason: /['"][^'"]{10}/.test(node.text),
      };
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

export const skippedTest: CodeRule = {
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
      js("it.skip('adds', () => expect(add(1, 2)).toBe(3));"),
      py('@pytest.mark.skip', 'def test_add():', '    assert add(1, 2) == 3'),
      go('func TestAdd(t *testing.T) { t.Skip() }'),
    ],
    passing: [
      js("it.skipIf(isWindows)('adds', () => expect(add(1, 2)).toBe(3));"),
      py('@pytest.mark.skipif(IS_WINDOWS, reason="no fork")', 'def test_add():', '    assert add(1, 2) == 3'),
      go('func TestAdd(t *testing.T) { if testing.Short() { t.Skip() } }'),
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
};

const ASSERTION =
  /assert|expect|should|verify|check|validate|ensure|\bfail|raise|throw|reject|warns|match|must|require\.|snapshot|wait_?for|(?:get|find)(?:All)?By|\b(?:t|cy)\.|\bdone\b|\(t[,)]|, t[,)]|panic/i;
const SMOKE_TEST =
  /\bnot?\b|n't|without|smoke|crash|error|compil|import|type|succe|works|safe|ignor|handle|allow|accept|noop|idempotent|graceful/i;

function* tests(source: Source): Iterable<{ node: Node; title: string; body: Node }> {
  if (source.language === 'javascript') {
    for (const { callee, args } of source.callsWritten(/^(?:it|test)$/)) {
      const body = args.at(-1)?.field('body');
      if (body && args[0]?.is('string', 'template_string'))
        yield { node: callee, title: args[0].text.slice(1, -1), body };
    }
    return;
  }
  for (const owner of source.all(source.dialect.functions)) {
    const [node, body] = [owner.field('name'), owner.field('body')];
    if (!node || !body || !/^(?:test_|Test(?!Main))/.test(node.text) || source.functionAround(owner)) continue;
    if (!decoratorsOf(owner).some(({ text }) => /fixture|skip|xfail/.test(text)))
      yield { node, title: node.text, body };
  }
}

/** `expect(value);` with no matcher. */
function* bareExpectations(source: Source): Iterable<Hit> {
  for (const { node, args } of source.language === 'javascript' ? source.callsWritten(/^expect$/) : []) {
    if (!node.parent?.is('expression_statement') || args.length !== 1 || /(?:get|find)(?:All)?By/.test(node.text))
      continue;
    if (!/^expect$|vitest|jest|chai|playwright|bun:test/.test(source.callAt(node)?.name ?? '')) continue;
    yield {
      node,
      severity: 'medium',
      description: '`expect` with no matcher checks nothing, so this line passes for any value.',
      suggestion: 'Add a matcher, such as `.toBe(…)`.',
    };
  }
}

export const assertionFreeTest: CodeRule = {
  id: 'test-coverage/no-assertion',
  severity: 'medium',
  confidence: 'medium',
  summary: 'A test asserts nothing',
  explanation:
    'An `expect` with no matcher is `medium`. A whole test with no assertion is `low`, as it still shows that nothing throws. One that calls a helper of its file, or whose name says that it only must not fail, is left alone.',
  files: 'tests',
  languages: { javascript: /\b(?:it|test)\(/, python: /def test_/, go: /func Test/ },
  samples: {
    failing: [
      js("it('adds', () => {", '  add(1, 2);', '});'),
      js("it('adds', () => {", '  expect(add(1, 2) === 3);', '});'),
      py('def test_add():', '    add(1, 2)'),
      go('func TestAdd(t *testing.T) { Add(1, 2) }'),
    ],
    passing: [
      js("it('adds', () => {", '  expect(add(1, 2)).toBe(3);', '});'),
      py('def test_add():', '    with pytest.raises(TypeError):', '        add(1, None)'),
      go('func TestAdd(t *testing.T) { if Add(1, 2) != 3 { t.Fatal("wrong sum") } }'),
    ],
  },

  *find(source) {
    yield* bareExpectations(source);
    for (const { node, title, body } of tests(source)) {
      if (ASSERTION.test(body.text) || SMOKE_TEST.test(title.replace(/_|(?<=[a-z])(?=[A-Z])/g, ' '))) continue;
      const callsHelper = source.within(body, source.dialect.calls).some((call) => {
        const callee = source.callAt(call)?.callee;
        return (
          callee &&
          (/^(?:self|this)\.\w+$|^\?\w+$/.test(callee.text.startsWith('self') ? callee.text : source.nameOf(callee)) ||
            /test|helper|util/i.test(source.nameOf(callee)))
        );
      });
      if (callsHelper || (statementsOf(body).length === 0 && body.text.includes('/'))) continue;
      yield {
        node,
        identity: title,
        severity: 'low',
        description: `${quote(title)} asserts nothing, so it passes whatever the result is.`,
        suggestion: 'Assert on the result, or on what the call changed.',
      };
    }
  },
};
