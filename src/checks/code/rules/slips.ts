import { ANY_TEXT, type CodeRule, go, js, py, quote, replace } from '../rule.ts';
import { statementsOf } from '../syntax/dialect.ts';
import type { Node } from '../syntax/node.ts';
import { decoratorsOf } from '../syntax/python.ts';
import type { Source } from '../syntax/source.ts';

const EXITS = {
  javascript: 'return_statement throw_statement break_statement continue_statement',
  python: 'return_statement raise_statement break_statement continue_statement',
  go: 'return_statement break_statement continue_statement',
};

/** Statements that take effect from anywhere in their block, or that are written after an exit by habit. */
function isHarmlessAfterExit(node: Node): boolean {
  if (node.is('variable_declaration')) return !node.text.includes('=');
  return (
    /^(?:function|generator_function|type_alias|interface|ambient)_|^(?:empty|labeled|break|pass)_statement$/.test(
      node.kind,
    ) || /^yield\b/.test(node.text)
  );
}

export const unreachableCode: CodeRule = {
  id: 'code-quality/unreachable-code',
  severity: 'medium',
  confidence: 'high',
  summary: 'Code follows a `return`, `throw`, `break` or `continue`',
  explanation:
    'It never runs. Hoisted functions, labels, a `break` after a `return` and the `yield` that makes an empty generator are left alone.',
  languages: { javascript: ANY_TEXT, python: ANY_TEXT, go: ANY_TEXT },
  samples: {
    failing: [
      js('function pay(order) {', '  return charge(order);', '  sendReceipt(order);', '}'),
      py('def pay(order):', '    raise Declined()', '    send_receipt(order)'),
      go('func pay() error {', '\treturn charge()', '\tsendReceipt()', '}'),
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
};

// Closing, probing and parsing are expected to fail at times, and nothing more can be done then.
const BEST_EFFORT =
  /close|dispose|destroy|unlink|remove|\brm|kill|abort|cancel|terminate|stop|clean|clear|disconnect|release|shutdown|unsubscribe|detach|delete_?temp|stat\b|access|exists|parse|require|import|Storage|mkdir|chmod|focus|log|print|flush|wait|sleep|telemetry|track|capture|probe/i;
const CHANGES_STATE =
  /(?:^|[._])(?:save|write|insert|update|delete|create|commit|send|post|put|charge|pay|refund|transfer|upload|publish|persist|store|execute|query|process|submit|sync|migrate)(?![a-z])\w*$/;

/** A last try while another failure is handled, or one attempt of a loop that ends at the first success. */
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

export const swallowedError: CodeRule = {
  id: 'code-quality/swallowed-error',
  severity: 'medium',
  confidence: 'high',
  summary: 'Every error is caught and dropped, with no word why',
  explanation:
    'An empty `catch`, an `except` of everything that only passes, and an `if err != nil` that is empty or returns no error. It is `low` where the failed work is a side step that changed no state, is tried again, or follows another failure. A comment, a narrow exception type, clean-up and a fallback are left alone.',
  languages: { javascript: /catch/, python: /except/, go: /err != nil/ },
  samples: {
    failing: [
      js('try {', '  await saveOrder(order);', '} catch (error) {}'),
      py('try:', '    save_order(order)', 'except Exception:', '    pass'),
      go(
        'func pay() error {',
        '\tif err := saveOrder(); err != nil {',
        '\t\treturn nil',
        '\t}',
        '\treturn notify()',
        '}',
      ),
    ],
    passing: [
      js('try {', '  await saveOrder(order);', '} catch {', '  // The nightly job saves it instead.', '}'),
      js('try {', '  socket.close();', '} catch {}'),
      py('try:', '    save_order(order)', 'except DuplicateOrder:', '    pass'),
      go(
        'func pay() error {',
        '\tif err := saveOrder(); err != nil {',
        '\t\treturn err',
        '\t}',
        '\treturn notify()',
        '}',
      ),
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
      if (
        callees.length === 0 ||
        (!changesState && (hasFallback || callees.some((callee) => BEST_EFFORT.test(callee))))
      )
        continue;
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
};

export const mutableDefault: CodeRule = {
  id: 'code-quality/mutable-default',
  severity: 'medium',
  confidence: 'high',
  summary: 'A default argument is a list, dict or set that the function changes or keeps',
  explanation:
    'Python makes the default once, so every call shares it. A default that is only read, or that is named as a cache, is left alone.',
  languages: { python: /=\s*(?:[[{]|(?:list|dict|set)\()/ },
  samples: {
    failing: [py('def add(item, basket=[]):', '    basket.append(item)', '    return basket')],
    passing: [
      py('def add(item, basket=None):', '    basket = basket or []', '    basket.append(item)', '    return basket'),
      py('def total(prices=[]):', '    return sum(prices)'),
    ],
  },

  *find(source) {
    for (const node of source.all('default_parameter typed_default_parameter')) {
      const [name, value, owner] = [node.field('name')?.text ?? '', node.field('value'), source.functionAround(node)];
      if (
        !value ||
        !owner ||
        !/^\w+$/.test(name) ||
        /cache|memo/i.test(name) ||
        !/^[[{]|^(?:list|dict|set)\(\)$/.test(value.text)
      )
        continue;
      // A web framework copies the defaults of its routes.
      if (decoratorsOf(owner).some(({ text }) => /\.(?:get|post|put|patch|delete)\(/.test(text))) continue;
      const body = owner.field('body')?.text ?? '';
      const changes = `(?<![\\w.])${name}(?:\\.(?:append|extend|insert|add|update|setdefault|pop|remove|clear|sort)\\(|\\[[^\\]\\n]*\\]\\s*[+-]?=[^=]|\\s*[+|]=)`;
      const firstUse = body.search(
        new RegExp(`${changes}|(?:\\breturn|self\\.\\w+(?::[^=\\n]*)?\\s*=)\\s*${name}\\s*$`, 'm'),
      );
      if (firstUse === -1 || new RegExp(`(?<![\\w.])${name} = `).test(body.slice(0, firstUse))) continue;
      yield {
        node,
        description: `The default of ${quote(name)} is made once and shared by every call, so what one call adds is still there in the next.`,
        suggestion: `Default to \`None\`, and make a new ${quote(value)} inside the function.`,
      };
    }
  },
};

export const leftoverDebugger: CodeRule = {
  id: 'code-quality/leftover-debugger',
  severity: 'medium',
  confidence: 'high',
  summary: 'A breakpoint was left in',
  explanation:
    'It stops the program wherever a debugger or a terminal is attached. One behind a debugging switch, or with its lint rule turned off, is left alone.',
  fixable: true,
  files: 'all',
  languages: { javascript: /\bdebugger\b/, python: /breakpoint|set_trace/, go: /Breakpoint/ },
  samples: {
    failing: [
      js('function pay() {', '  debugger;', '  charge();', '}'),
      py('import pdb', 'pdb.set_trace()'),
      go('import "runtime"', 'func pay() { runtime.Breakpoint() }'),
    ],
    passing: [
      js("const keyword = 'debugger';"),
      py('if settings.DEBUG:', '    breakpoint()'),
      go('func pay() { session.Breakpoint() }'),
    ],
  },

  *find(source) {
    const calls = () =>
      source.calls(/^(?:breakpoint|(?:i?pdb|pudb)\.set_trace|runtime\.Breakpoint)$/).map(({ node }) => node);
    for (const node of source.language === 'javascript' ? source.all('debugger_statement') : calls()) {
      if (/debug|pdb/i.test(source.enclosing(node, 'if_statement')?.field('condition')?.text ?? '')) continue;
      if (/no-debugger|noDebugger|noqa/.test(source.text.slice(Math.max(0, node.start - 100), node.end + 50))) continue;
      const statement = node.parent?.is('expression_statement') ? node.parent : node;
      const block = statement.parent;
      const canDelete =
        block?.is('statement_block', 'program', 'block', 'module') &&
        (source.language === 'javascript' || block.children.length > 1);
      yield {
        node,
        description:
          'A breakpoint was left in. It stops the program here wherever a debugger or a terminal is attached.',
        suggestion: 'Delete it.',
        edits: canDelete ? [replace(statement, '')] : undefined,
      };
    }
  },
};
