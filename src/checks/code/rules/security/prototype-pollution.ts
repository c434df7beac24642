import { type CodeRule, defineRule, js, type Node, type Source } from '../../rule.ts';

const HAS_GUARD =
  /__proto__|['"](?:constructor|prototype)['"]|Object\.create\(null\)|(?:safe|valid|allowed|forbidden|blocked|dangerous)_?keys?/i;

/** The `target[key]` that a function passes to itself, while it also assigns to it. */
function mergedProperty(source: Source, call: Node, owner: Node): Node | undefined {
  const [first] = source.callAt(call)?.args ?? [];
  const property = first && source.within(first, 'subscript_expression')[0];
  const [target, key] = [property?.field('object'), property?.field('index')];
  if (!property || !target || !key || property.start !== first.start) return undefined;
  const isParameter = source.variables.writesOf(target.text, target)[0]?.how === 'parameter';
  const [keyWrite] = source.variables.writesOf(key.text, key);
  const isAnyKey =
    keyWrite?.how === 'element' || (keyWrite?.how === 'parameter' && source.functionAround(key) !== owner);
  const isAssigned = source
    .within(owner, 'assignment_expression')
    .some((node) => node.field('left')?.text === property.text);
  // Own keys of the target exclude `__proto__`. Those of the source do not: `JSON.parse` makes it one.
  const ownTests = [`hasOwn(${target.text},`, `.call(${target.text},`, `${target.text}.hasOwnProperty`];
  const checksTarget = ownTests.some((text) => owner.text.includes(text));
  return isParameter && isAnyKey && isAssigned && !checksTarget ? property : undefined;
}

const merge = (...guard: string[]) =>
  js(
    'function merge(target, source) {',
    '  for (const key of Object.keys(source)) {',
    ...guard,
    "    if (typeof source[key] === 'object') merge(target[key], source[key]);",
    '    else target[key] = source[key];',
    '  }',
    '}',
  );

export const prototypePollution = defineRule<CodeRule>({
  id: 'security/prototype-pollution',
  severity: 'medium',
  confidence: 'high',
  summary: 'A deep merge is open to `__proto__`',
  explanation:
    'A recursive merge that copies every key into its target lets parsed JSON change every object in the process. One that refuses the key, or that builds a new object, is safe.',
  languages: { javascript: /\]\s*(?:\?\?|\|\|)?=[^=]/ },
  samples: {
    failing: [merge().failsAt(3)],
    passing: [merge("    if (key === '__proto__' || key === 'constructor') continue;")],
  },

  *find(source) {
    if (HAS_GUARD.test(source.text)) return;
    for (const call of source.all(source.dialect.calls)) {
      const name = /^(?:this\.)?([\w$]+)\(\s*[\w$]+\[/.exec(call.text)?.[1];
      const owner =
        name && source.ancestors(call, source.dialect.functions).find((outer) => source.functionName(outer) === name);
      if (!owner || !mergedProperty(source, call, owner)) continue;
      yield {
        node: call,
        description:
          'This merge follows every key of its source. Given `{"__proto__": {…}}` it writes to `Object.prototype`, and so to every object.',
        suggestion: 'Skip the keys `__proto__`, `constructor` and `prototype`.',
      };
    }
  },
});
