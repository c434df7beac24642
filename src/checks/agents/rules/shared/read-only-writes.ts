import { grantedAmong, toolsField } from '../../fields.ts';
import { WRITING_TOOLS } from '../../names.ts';
import { type AgentRule, defineRule, HINT, quoteAll, textOf } from '../../rule.ts';
import { linters } from '../../samples.ts';

const CLAIMS_READ_ONLY =
  /\bread[- ]only\b|\b(?:never|not|without) (?:modif|chang|edit|writ)\w+ (?:any )?(?:files|anything|code)\b/i;
const BODY_CLAIM =
  /\b(?:this (?:skill|agent) is|you are) (?:an? |strictly )?read[- ]only\b|^\W{0,4}(?:do not|never) (?:modify|edit|change) any files\.?$/im;

export const readOnlyWrites = linters('skills', 'agent').map(({ linter, sample, toolsKey }) =>
  defineRule<AgentRule>({
    id: `${linter}/read-only-writes`,
    ...HINT,
    summary: `A read-only ${linter === 'agent' ? 'agent' : 'skill'} is granted Write or Edit`,
    explanation: 'It calls itself read-only, or only reviews and never speaks of changing anything.',
    samples: {
      failing: [{ head: sample({ description: 'A read-only look at the logs.', [toolsKey]: 'Read, Edit' }), line: 4 }],
      passing: [{ head: sample({ description: 'A read-only look at the logs.', [toolsKey]: 'Read, Grep' }) }],
    },
    *find({ file }) {
      const writing = grantedAmong(file, WRITING_TOOLS);
      if (writing.length === 0) return;
      const summary = `${textOf(file.fields.name)} ${textOf(file.fields.description)}`;
      const isClaimed = CLAIMS_READ_ONLY.test(summary) || BODY_CLAIM.test(file.body);
      const onlyReads =
        /^\S* (?:analy[sz]|review|audit|inspect|explain|search|read)/i.test(summary) &&
        !/\b(?:writ|edit|fix|creat|updat|sav|generat|appl|modif|chang)/i.test(summary + file.body);
      if (!isClaimed && !onlyReads) return;
      yield {
        ...file.fieldRange(toolsField(file)),
        identity: writing.join(),
        description: `It ${isClaimed ? 'calls itself read-only' : 'only reads'}, yet is granted ${quoteAll(writing)}.`,
        suggestion: 'Remove the tools that write.',
      };
    },
  }),
);
