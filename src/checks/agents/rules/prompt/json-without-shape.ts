import { phrasesIn } from '../../phrases.ts';
import { type AgentRule, defineRule, quote, STYLE } from '../../rule.ts';
import { command } from '../../samples.ts';

export const jsonWithoutShape = defineRule<AgentRule>({
  id: 'prompt/json-without-shape',
  ...STYLE,
  summary: 'A prompt asks for JSON and shows no shape',
  explanation: 'The keys then change from one run to the next.',
  samples: {
    failing: [{ head: command({}, 'Respond in JSON.'), line: 4 }],
    passing: [{ head: command({}, 'Respond in JSON, as `{ "ok": true }`.') }],
  },
  *find({ file }) {
    const [request] = phrasesIn(file, /\b(?:respond|reply|answer|return|output)(?: \w+){0,3} JSON\b/gi);
    if (!request || /[{[]|schema|\b(?:keys?|fields?)\b/i.test(file.body)) return;
    yield {
      line: request.line,
      description: `${quote(request.text)} comes with no example or schema, so the keys will vary.`,
      suggestion: 'Show the shape that you expect.',
    };
  },
});
