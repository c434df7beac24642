import { type CodeRule, defineRule, go, js, type Node, py, quote, type Source } from '../../rule.ts';
import { statementsOf } from '../../syntax/dialect.ts';

// Closing, probing and parsing are expected to fail at times, and nothing more can be done then.
const BEST_EFFORT =
  /close|dispose|destroy|unlink|remove|\brm|kill|abort|cancel|terminate|stop|clean|clear|disconnect|release|shutdown|unsubscribe|detach|delete_?temp|stat\b|access|exists|parse|require|import|Storage|mkdir|chmod|focus|log|print|flush|wait|sleep|telemetry|track|capture|probe/i;
const CHANGES_STATE =
  /(?:^|[._])(?:save|write|insert|update|delete|create|commit|send|post|put|charge|pay|refund|transfer|upload|publish|persist|store|execute|query|process|submit|sync|migrate)(?![a-z])\w*$/;

/** Whether the work runs while another failure is handled, or in a loop that retries until it succeeds. */
function mayFailFreely(source: Source, handler: Node, work: Node): boolean {
  if (source.language === 'go') return false;
  const { functions, loops } = source.dialect;
  const nearest = (kinds: string): boolean =>
    !!source.enclosing(handler, `${kinds} ${functions}`)?.is(...kinds.split(' '));
  if (nearest(`finally_clause ${handler.kind}`)) return true;
  return nearest(loops) && source.within(work, 'return_statement break_statement').length > 0;
}

/** An empty check in Go, an `except` that also catches an interrupt, or a `try` that is all that its function does. */
function hidesEverything(source: Source, handler: Node): boolean {
  if (source.language === 'go') return /\{\s*\}$/.test(handler.text.slice(-80));
  const statements = (source.functionAround(handler)?.field('body') ?? source.root).children;
  return /^except\s*:/.test(handler.text) || (statements.length === 1 && statements[0] === handler.parent);
}

const returning = (value: string) =>
  go(
    'func pay() error {',
    '\tif err := saveOrder(); err != nil {',
    `\t\treturn ${value}`,
    '\t}',
    '\treturn notify()',
    '}',
  );

export const swallowedError = defineRule<CodeRule>({
  id: 'code-quality/swallowed-error',
  severity: 'medium',
  confidence: 'high',
  summary: 'Every error is caught and dropped, with no word why',
  explanation:
    'An empty `catch`, an `except` of everything that only passes, and an `if err != nil` that is empty or returns no error. It is `low` where the failed work is a side step that changed no state, is tried again, or follows another failure. A comment, a narrow exception type, clean-up and a fallback are left alone.',
  languages: { javascript: /catch/, python: /except/, go: /err != nil/ },
  samples: {
    failing: [
      js('try {', '  await saveOrder(order);', '} catch (error) {}').failsAt(3),
      py('try:', '    save_order(order)', 'except Exception:', '    pass').failsAt(3),
      returning('nil').failsAt(4),
    ],
    passing: [
      js('try {', '  await saveOrder(order);', '} catch {', '  // The nightly job saves it instead.', '}'),
      js('try {', '  socket.close();', '} catch {}'),
      py('try:', '    save_order(order)', 'except DuplicateOrder:', '    pass'),
      returning('err'),
    ],
  },

  *find(source) {
    const handlers = { javascript: 'catch_clause', python: 'except_clause', go: 'if_statement' }[source.language];
    for (const node of source.all(handlers)) {
      let work: Node | undefined;
      if (source.language === 'go') {
        const [, body] = /\berr != nil \{\s*(return nil)?\s*\}$/.exec(node.text.slice(-80)) ?? [undefined, 'other'];
        if (body === 'other' || node.field('condition')?.text !== 'err != nil' || node.field('alternative')) continue;
        if (body && source.functionAround(node)?.field('result')?.text !== 'error') continue;
        work = node.field('initializer') ?? node.parent?.children.findLast(({ end }) => end <= node.start);
      } else if (
        /^catch[^{]*\{\s*\}$|^except(?:\s+(?:Base)?Exception(?:\s+as\s+\w+)?)?\s*:\s*(?:pass|\.\.\.)$/.test(node.text)
      ) {
        work = node.parent?.field('body');
      }
      if (!work || /^[ \t]*(?:#|\/\/)/.test(source.text.slice(node.end, node.end + 20))) continue;
      const callees = source.within(work, source.dialect.calls).map((call) => source.callAt(call)?.callee.text ?? '');
      const changesState = callees.some((callee) => CHANGES_STATE.test(callee) && !/std(?:out|err)|log/i.test(callee));
      const hasFallback = statementsOf(work).some((statement) => /\breturn\b|^[\w.]+\s*=[^=]/.test(statement.text));
      const isOptional = !changesState && (hasFallback || callees.some((callee) => BEST_EFFORT.test(callee)));
      if (callees.length === 0 || isOptional) continue;
      const isBestEffort =
        BEST_EFFORT.test(source.functionName(source.functionAround(node))) || mayFailFreely(source, node, work);
      const main = callees.find((callee) => CHANGES_STATE.test(callee)) ?? callees[0] ?? '';
      yield {
        node,
        identity: source.functionName(source.functionAround(node)),
        severity: (changesState || hidesEverything(source, node)) && !isBestEffort ? 'medium' : 'low',
        description: `If ${quote(main)} fails, the error is dropped and the program goes on as if it had worked.`,
        suggestion: 'Handle the error, log it or pass it on. If it is safe to ignore, say why in a comment.',
      };
    }
  },
});
