import { type CodeRule, jsx, quote } from '../rule.ts';
import type { Node } from '../syntax/node.ts';
import type { Source } from '../syntax/source.ts';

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

export const conditionalHook: CodeRule = {
  id: 'frontend/conditional-hook',
  severity: 'medium',
  confidence: 'high',
  summary: 'A React hook is not called on every render',
  explanation:
    'React tells hooks apart by their order, so one under a condition, in a loop or after an early `return` breaks the component when the condition changes.',
  languages: { javascript: /\buse[A-Z]/ },
  samples: {
    failing: [
      jsx(
        'function Profile({ user }) {',
        '  if (!user) return null;',
        '  const [tab, setTab] = useState(0);',
        '  return <Tabs at={tab} />;',
        '}',
      ),
      jsx('const Clock = ({ live }) => {', '  if (live) useEffect(tick);', '  return <time />;', '};'),
    ],
    passing: [
      jsx(
        'function Profile({ user }) {',
        '  const [tab, setTab] = useState(0);',
        '  if (!user) return null;',
        '  return <Tabs at={tab} />;',
        '}',
      ),
    ],
  },

  *find(source) {
    // Vue and others name their functions alike, and have no such rule.
    if (
      !/['"](?:p?react|next)(?:[/-][\w/-]+)?['"]/.test(source.text) &&
      (!/x$|\.js$/.test(source.path) || !/<\/|\/>/.test(source.text) || /['"](?:solid-js|vue)/.test(source.text))
    )
      return;
    const reported = new Set<Node>();
    for (const { node, callee } of source.callsWritten(/^(?:React\.)?use[A-Z]\w*(?:<.*>)?$/)) {
      const owner = source.functionAround(node);
      if (!owner || reported.has(owner)) continue;
      const isWrapped = /(?:memo|forwardRef)$/.test(owner.parent?.parent?.field('function')?.text ?? '');
      const place =
        (isWrapped || /^(?:[A-Z]|use[A-Z])/.test(source.functionName(owner))) && whySkipped(source, node, owner);
      if (!place) continue;
      reported.add(owner);
      yield {
        node: callee,
        identity: source.functionName(owner),
        description: `${quote(callee)} is called ${place}. When a render takes the other way, React throws or gives a hook the state of another.`,
        suggestion: 'Call every hook at the top of the function, and put the condition inside or after it.',
      };
    }
  },
};

export const missingAlt: CodeRule = {
  id: 'frontend/missing-alt',
  severity: 'medium',
  confidence: 'high',
  summary: 'An image has no text',
  explanation:
    'A screen reader then reads out its file name. An empty `alt`, a label, a role and spread properties all count.',
  languages: { javascript: /<img\b/ },
  samples: {
    failing: [jsx('const logo = <img src={url} />;')],
    passing: [jsx('const logo = <img src={url} alt="Company logo" />;', 'const any = <img {...props} />;')],
  },

  *find(source) {
    if (/\.[cm]?ts$/i.test(source.path)) return;
    for (const node of source.all('jsx_self_closing_element jsx_opening_element')) {
      if (
        !/^<img\s/.test(node.text) ||
        node.children.some(({ text }) => /^(?:alt|role|aria-(?:label|labelledby|hidden))\b|^\{\s*\.\.\./.test(text))
      )
        continue;
      yield {
        node,
        identity: node.children.find(({ text }) => text.startsWith('src'))?.text,
        description: 'This image has no `alt`, so a screen reader reads out its file name or nothing.',
        suggestion: 'Describe it in `alt`, or give it `alt=""` if it is only decoration.',
      };
    }
  },
};
