import {
  type CodeRule,
  type DiagnosticInit,
  defineRule,
  goTest,
  jsTest,
  type Location,
  type Node,
  pyTest,
  quote,
  type Source,
} from '../../rule.ts';
import { statementsOf } from '../../syntax/dialect.ts';
import { decoratorsOf } from '../../syntax/python.ts';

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
function* bareExpectations(source: Source): Iterable<DiagnosticInit<Location>> {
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

function isHelperCall(source: Source, node: Node): boolean {
  const { name = '', callee } = source.callAt(node) ?? {};
  const written = callee?.text.startsWith('self') ? callee.text : name;
  return /^(?:self|this)\.\w+$|^\?\w+$/.test(written) || /test|helper|util/i.test(name);
}

export const noAssertion = defineRule<CodeRule>({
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
      jsTest("it('adds', () => {", '  add(1, 2);', '});').failsAt(1),
      jsTest("it('adds', () => {", '  expect(add(1, 2) === 3);', '});').failsAt(2),
      pyTest('def test_add():', '    add(1, 2)').failsAt(1),
      goTest('func TestAdd(t *testing.T) { Add(1, 2) }').failsAt(2),
    ],
    passing: [
      jsTest("it('adds', () => {", '  expect(add(1, 2)).toBe(3);', '});'),
      pyTest('def test_add():', '    with pytest.raises(TypeError):', '        add(1, None)'),
      goTest('func TestAdd(t *testing.T) { if Add(1, 2) != 3 { t.Fatal("wrong sum") } }'),
    ],
  },

  *find(source) {
    yield* bareExpectations(source);
    for (const { node, title, body } of tests(source)) {
      if (ASSERTION.test(body.text) || SMOKE_TEST.test(title.replace(/_|(?<=[a-z])(?=[A-Z])/g, ' '))) continue;
      const callsHelper = source.within(body, source.dialect.calls).some((call) => isHelperCall(source, call));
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
});
