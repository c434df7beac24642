import { type AgentRule, defineRule, ERROR } from '../../rule.ts';
import { JSON_LINTERS } from '../../samples.ts';

export const invalidJson = JSON_LINTERS.map(({ linter, path, passing }) =>
  defineRule<AgentRule>({
    id: `${linter}/invalid-json`,
    ...ERROR,
    summary: 'A file is not valid JSON',
    explanation: 'The client drops the whole file. Comments and trailing commas are not JSON.',
    samples: { failing: [{ head: { [path]: '{ "name": "news", }\n' }, line: 1 }], passing: [{ head: passing }] },
    input: 'json',
    *find({ file: { json, kind, text } }) {
      const { error } = json;
      if (!error || (kind === 'settings' && text.trim() === '')) return;
      yield {
        line: error.line,
        identity: error.message,
        description: `This is not valid JSON (${error.message}), so nothing in the file takes effect.`,
        suggestion: 'Mend the syntax. JSON allows no comment and no comma after a last entry.',
      };
    },
  }),
);
