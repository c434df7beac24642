import { type CodeRule, defineRule, go, js, py, replace } from '../../rule.ts';

export const leftoverDebugger = defineRule<CodeRule>({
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
      js('function pay() {', '  debugger;', '  charge();', '}').failsAt(2, ''),
      py('import pdb', 'pdb.set_trace()').failsAt(2, ''),
      go('import "runtime"', 'func pay() { runtime.Breakpoint() }').failsAt(4),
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
});
