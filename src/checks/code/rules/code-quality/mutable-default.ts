import { type CodeRule, defineRule, py, quote } from '../../rule.ts';
import { decoratorsOf } from '../../syntax/python.ts';

export const mutableDefault = defineRule<CodeRule>({
  id: 'code-quality/mutable-default',
  severity: 'medium',
  confidence: 'high',
  summary: 'A default argument is a list, dict or set that the function changes or keeps',
  explanation:
    'Python makes the default once, so every call shares it. A default that is only read, or that is named as a cache, is left alone.',
  languages: { python: /=\s*(?:[[{]|(?:list|dict|set)\()/ },
  samples: {
    failing: [py('def add(item, basket=[]):', '    basket.append(item)', '    return basket').failsAt(1)],
    passing: [
      py('def add(item, basket=None):', '    basket = basket or []', '    basket.append(item)', '    return basket'),
      py('def total(prices=[]):', '    return sum(prices)'),
    ],
  },

  *find(source) {
    for (const node of source.all('default_parameter typed_default_parameter')) {
      const [name, value, owner] = [node.field('name')?.text ?? '', node.field('value'), source.functionAround(node)];
      const isMutable = value && /^[[{]|^(?:list|dict|set)\(\)$/.test(value.text);
      if (!isMutable || !owner || !/^\w+$/.test(name) || /cache|memo/i.test(name)) continue;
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
});
