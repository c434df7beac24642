import { type CodeRule, defineRule, jsx, type Node, quote, type Source } from '../../rule.ts';

const BRANCHING =
  'if_statement ternary_expression switch_statement binary_expression for_statement for_in_statement while_statement';

/** Why a call does not run on every render of `owner`. */
function whySkipped(source: Source, call: Node, owner: Node): string | undefined {
  for (const outer of source.ancestors(call, BRANCHING).filter((node) => owner.contains(node))) {
    const alwaysRun =
      outer.field('condition') ?? outer.field('value') ?? outer.field(outer.is('for_in_statement') ? 'right' : 'left');
    const isShortCircuit =
      !outer.is('binary_expression') || /^(?:&&|\|\||\?\?)$/.test(outer.field('operator')?.text ?? '');
    if (isShortCircuit && !alwaysRun?.contains(call))
      return /^(?:for|while)/.test(outer.kind) ? 'in a loop' : 'under a condition';
  }
  const exit = source
    .within({ start: owner.start, end: call.start }, 'return_statement')
    .find((node) => source.functionAround(node) === owner);
  return exit && `after the \`return\` on line ${exit.line}`;
}

const GUARD = '  if (!user) return null;';
const HOOK = '  const [tab, setTab] = useState(0);';
const profile = (...body: string[]) => jsx('function Profile({ user }) {', ...body, '  return <Tabs at={tab} />;', '}');

export const conditionalHook = defineRule<CodeRule>({
  id: 'frontend/conditional-hook',
  severity: 'medium',
  confidence: 'high',
  summary: 'A React hook is not called on every render',
  explanation:
    'React tells hooks apart by their order, so one under a condition, in a loop or after an early `return` breaks the component when the condition changes.',
  languages: { javascript: /\buse[A-Z]/ },
  samples: {
    failing: [
      profile(GUARD, HOOK).failsAt(3),
      jsx('const Clock = ({ live }) => {', '  if (live) useEffect(tick);', '  return <time />;', '};').failsAt(2),
    ],
    passing: [profile(HOOK, GUARD)],
  },

  *find(source) {
    // Vue and others name their functions alike, and have no such rule.
    const importsReact = /['"](?:p?react|next)(?:[/-][\w/-]+)?['"]/.test(source.text);
    const hasJsx = /x$|\.js$/.test(source.path) && /<\/|\/>/.test(source.text);
    if (!importsReact && (!hasJsx || /['"](?:solid-js|vue)/.test(source.text))) return;
    for (const { node, callee } of source.callsWritten(/^(?:React\.)?use[A-Z]\w*(?:<.*>)?$/)) {
      const owner = source.functionAround(node);
      if (!owner) continue;
      const isWrapped = /(?:memo|forwardRef)$/.test(owner.parent?.parent?.field('function')?.text ?? '');
      const place =
        (isWrapped || /^(?:[A-Z]|use[A-Z])/.test(source.functionName(owner))) && whySkipped(source, node, owner);
      if (!place) continue;
      yield {
        oncePer: owner,
        node: callee,
        identity: source.functionName(owner),
        description: `${quote(callee)} is called ${place}. When a render takes the other way, React throws or gives a hook the state of another.`,
        suggestion: 'Call every hook at the top of the function, and put the condition inside or after it.',
      };
    }
  },
});
