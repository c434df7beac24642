import { type CodeRule, defineRule, go } from '../../rule.ts';

const OPEN = ['file := open(name)', 'defer file.Close()'];
const loop = (body: string[]) =>
  go('func read(names []string) {', '\tfor _, name := range names {', ...body.map((line) => `\t\t${line}`), '\t}', '}');

export const deferInLoop = defineRule<CodeRule>({
  id: 'performance/defer-in-loop',
  severity: 'medium',
  confidence: 'high',
  summary: '`defer` is used in a loop',
  explanation:
    'Deferred calls run when the function returns, not when the round ends. A round that goes on to leave the loop is left alone.',
  languages: { go: /\bdefer\b/ },
  samples: {
    failing: [loop(OPEN).failsAt(6)],
    passing: [loop(['func() {', ...OPEN.map((line) => `\t${line}`), '}()'])],
  },

  *find(source) {
    for (const node of source.all('defer_statement')) {
      if (!source.enclosing(node, `for_statement ${source.dialect.functions}`)?.is('for_statement')) continue;
      if (node.parent?.children.at(-1)?.is('return_statement', 'break_statement')) continue;
      yield {
        node,
        description:
          'This runs when the function returns, not when the round ends, so every round holds its resource until then.',
        suggestion:
          'Move the body of the loop into a function of its own, or release the resource at the end of the round.',
      };
    }
  },
});
