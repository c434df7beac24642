import { type CodeRule, defineRule, jsx } from '../../rule.ts';

const LABEL = /^(?:alt|role|aria-(?:label|labelledby|hidden))\b|^\{\s*\.\.\./;

export const missingAlt = defineRule<CodeRule>({
  id: 'frontend/missing-alt',
  severity: 'medium',
  confidence: 'high',
  summary: 'An image has no text',
  explanation:
    'A screen reader then reads out its file name. An empty `alt`, a label, a role and spread properties all count.',
  languages: { javascript: /<img\b/ },
  samples: {
    failing: [jsx('const logo = <img src={url} />;').failsAt(1)],
    passing: [jsx('const logo = <img src={url} alt="Company logo" />;', 'const any = <img {...props} />;')],
  },

  *find(source) {
    if (/\.[cm]?ts$/i.test(source.path)) return;
    for (const node of source.all('jsx_self_closing_element jsx_opening_element')) {
      if (!/^<img\s/.test(node.text) || node.children.some(({ text }) => LABEL.test(text))) continue;
      yield {
        node,
        identity: node.children.find(({ text }) => text.startsWith('src'))?.text,
        description: 'This image has no `alt`, so a screen reader reads out its file name or nothing.',
        suggestion: 'Describe it in `alt`, or give it `alt=""` if it is only decoration.',
      };
    }
  },
});
