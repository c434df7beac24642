import { parseWorkflow } from '../../devops/workflow.ts';
import { type CodeRule, defineRule, expression, type TextFile, workflow } from '../../rule.ts';

const PULL_REQUEST_CODE =
  /pull_request\.(?:head\.(?:sha|ref)|merge_commit_sha)|github\.head_ref|refs\/pull\/|workflow_run\.head_(?:sha|branch)/;
const RUNS_CHECKOUT =
  /(?:^|[\s;&|'"])(?:npm|npx|yarn|pnpm|bun|make|pip3?|poetry|uv|pytest|tox|python3?|node|go|cargo|mvn|gradle|bundle|composer|docker|bash|sh|\.\/\S+)(?:\s|$)/;

const CHECKOUT_HEAD = [
  '- uses: actions/checkout@v4',
  '  with:',
  `    ref: ${expression('github.event.pull_request.head.sha')}`,
];

export const untrustedCheckout = defineRule<CodeRule<TextFile>>({
  id: 'devops/untrusted-checkout',
  severity: 'high',
  confidence: 'high',
  summary: "A `pull_request_target` workflow checks out the pull request's code",
  explanation:
    "That trigger has the repository's secrets and a token that can write. It is `medium` where no later step is seen to run the code. A job behind a label, an environment or a test of the author is left alone.",
  formats: { workflow: /pull_request_target/ },
  samples: {
    failing: [workflow('pull_request_target', ...CHECKOUT_HEAD, '- run: npm ci').failsAt(8)],
    passing: [
      workflow('pull_request', ...CHECKOUT_HEAD, '- run: npm ci'),
      workflow('[pull_request_target]', '- uses: actions/checkout@v4', '- run: npm ci'),
    ],
  },

  *find({ text }) {
    const { triggers, jobs } = parseWorkflow(text);
    if (!triggers.includes('pull_request_target')) return;
    for (const { steps } of jobs.filter(({ isGated }) => !isGated)) {
      for (const [index, step] of steps.entries()) {
        const ref = step.uses.startsWith('actions/checkout') ? step.input('ref') : undefined;
        const script = step.run?.text.includes('gh pr checkout') ? step.run : undefined;
        const checkout = ref && PULL_REQUEST_CODE.test(ref.text) ? ref : script;
        if (!checkout) continue;
        const isRun = steps
          .slice(index)
          .some(({ run, uses }) => uses.startsWith('./') || RUNS_CHECKOUT.test(run?.text ?? ''));
        yield {
          line: checkout.line,
          severity: isRun ? 'high' : 'medium',
          description:
            "This checks out a stranger's code in a job that has the repository's secrets. Any step that builds or installs it hands them over.",
          suggestion:
            'Use the `pull_request` trigger for steps that need the code, and pass their results to a `workflow_run` job.',
        };
      }
    }
  },
});
