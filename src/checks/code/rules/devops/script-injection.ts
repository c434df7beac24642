import { parseWorkflow, type Snippet, type Step } from '../../devops/workflow.ts';
import { type CodeRule, defineRule, expression, quote, type TextFile, workflow } from '../../rule.ts';

const UNTRUSTED =
  /\bgithub\.(?:head_ref|event\.(?:(?:issue|pull_request|discussion|comment|review|review_comment)\.(?:title|body)|pull_request\.head\.(?:ref|label|repo\.(?:default_branch|description))|(?:workflow_run\.)?(?:head_commit|commits\S{1,4})\.(?:message|(?:author|committer)\.(?:name|email))|workflow_run\.(?:head_branch|display_title)|pages\S{1,4}\.page_name))\b/;
// These give true or false, whatever the text is.
const TEST_OF_TEXT = /\b(?:contains|startsWith|endsWith)\([^()]*\)|[\w.]+\s*[!=]=\s*(?:'[^']*'|[\w.]+)/g;

function scriptsOf(step: Step): Snippet[] {
  const script = step.uses.startsWith('actions/github-script') ? step.input('script') : undefined;
  return [step.run, script].filter((snippet) => !!snippet);
}

export const scriptInjection = defineRule<CodeRule<TextFile>>({
  id: 'devops/script-injection',
  severity: 'high',
  confidence: 'high',
  summary: 'Text that a stranger writes is pasted into a workflow script',
  explanation:
    'GitHub fills in an expression before the shell starts, so a title, a comment or a branch name can hold commands. Numbers, hashes and values passed through `env` are safe.',
  formats: { workflow: UNTRUSTED },
  samples: {
    failing: [workflow('issues', `- run: echo "${expression('github.event.issue.title')}"`).failsAt(6)],
    passing: [
      workflow('issues', '- run: echo "$TITLE"', '  env:', `    TITLE: ${expression('github.event.issue.title')}`),
      workflow(
        'issues',
        `- run: echo ${expression("contains(github.event.issue.title, 'bug')")} ${expression('github.event.issue.number')}`,
      ),
    ],
  },

  *find({ text }) {
    for (const script of parseWorkflow(text).jobs.flatMap(({ steps }) => steps.flatMap(scriptsOf))) {
      for (const [index, content] of script.text.split('\n').entries()) {
        const values = [...content.matchAll(/\$\{\{(.{1,500}?)\}\}/g)].map(
          ([, code = '']) => UNTRUSTED.exec(code.replace(TEST_OF_TEXT, ''))?.[0],
        );
        const value = values.find((found) => found !== undefined);
        if (!value) continue;
        yield {
          line: script.line + index,
          identity: value,
          description: `${quote(value)} is pasted into this script before it runs, so whoever writes that text can run commands with the job's token and secrets.`,
          suggestion: 'Put the expression under `env:`, and read the variable in the script, in double quotes.',
        };
        break;
      }
    }
  },
});
