import { type AgentRule, defineRule, plural, STYLE } from '../../rule.ts';
import { doc } from '../../samples.ts';

export const noCodeLanguage = defineRule<AgentRule>({
  id: 'docs/no-code-language',
  ...STYLE,
  summary: 'A code block names no language',
  explanation: 'Reported once for a page.',
  samples: {
    failing: [{ head: doc('```\nnpm test\n```'), line: 1 }],
    passing: [{ head: doc('```sh\nnpm test\n```') }],
  },
  *find({ file: { markdown, path }, project: { hasAgentFiles } }) {
    const bare = markdown.fences.filter(({ language }) => !language);
    if (!hasAgentFiles || !bare[0]) return;
    yield {
      line: bare[0].line,
      identity: path,
      description: `The page has ${plural(bare.length, 'code block')} with no language.`,
      suggestion: 'Name it after the fence, or write `text`.',
    };
  },
});
