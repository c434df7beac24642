import { tryParseJson } from '../../data.ts';
import { type AgentRule, defineRule, HINT } from '../../rule.ts';
import { command } from '../../samples.ts';

const LITERAL = /"(?:[^"\\\n]|\\.)*"|\b(?:true|false|null)\b|\d\.\d/g;
const SKETCH = /[a-zA-Z.…/<$|#]|\{\{|[}\]]\n+[{[]/;

export const invalidJsonExample = defineRule<AgentRule>({
  id: 'prompt/invalid-json-example',
  ...HINT,
  summary: 'A JSON example does not parse',
  explanation:
    'A model copies the mistake. Sketches with ellipses, comments, placeholders or type names are left alone.',
  samples: {
    failing: [{ head: command({}, '```json\n{ "ok": true, }\n```'), line: 4 }],
    passing: [{ head: command({}, '```json\n{ "ok": true, ... }\n```') }],
  },
  find: ({ file: { markdown } }) =>
    markdown.fences
      .filter(({ language, content }) => language === 'json' && /^\s*[[{]/.test(content))
      .filter(({ content }) => !SKETCH.test(content.replace(LITERAL, '')) && tryParseJson(content) === undefined)
      .map(({ line, content }) => ({
        line,
        identity: content,
        description: 'This example is not valid JSON, and a model may copy its mistake.',
        suggestion: 'Look for a missing or trailing comma, or an open bracket.',
      })),
});
