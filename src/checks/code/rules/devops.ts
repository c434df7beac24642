import { findPipesToShell } from '../../pipe-to-shell.ts';
import { logicalLines } from '../devops/lines.ts';
import { parseWorkflow, type Step, type Written } from '../devops/workflow.ts';
import { type CodeRule, quote, sampleAt } from '../rule.ts';

const expression = (code: string): string => `\${{ ${code} }}`;
const workflow = (trigger: string, ...steps: string[]) =>
  sampleAt('.github/workflows/ci.yml')(
    `on: ${trigger}`,
    'jobs:',
    '  check:',
    '    runs-on: ubuntu-latest',
    '    steps:',
    ...steps.map((line) => `      ${line}`),
  );
const dockerfile = (...lines: string[]) => sampleAt('Dockerfile')('FROM node:22', ...lines);

const UNTRUSTED =
  /\bgithub\.(?:head_ref|event\.(?:(?:issue|pull_request|discussion|comment|review|review_comment)\.(?:title|body)|pull_request\.head\.(?:ref|label|repo\.(?:default_branch|description))|(?:workflow_run\.)?(?:head_commit|commits\S{1,4})\.(?:message|(?:author|committer)\.(?:name|email))|workflow_run\.(?:head_branch|display_title)|pages\S{1,4}\.page_name))\b/;
// These give true or false, whatever the text is.
const TEST_OF_TEXT = /\b(?:contains|startsWith|endsWith)\([^()]*\)|[\w.]+\s*[!=]=\s*(?:'[^']*'|[\w.]+)/g;

function scriptsOf(step: Step): Written[] {
  return [step.run, step.uses.startsWith('actions/github-script') ? step.input('script') : undefined].filter(
    (script) => !!script,
  );
}

export const workflowInjection: CodeRule = {
  id: 'devops/script-injection',
  severity: 'high',
  confidence: 'high',
  summary: 'Text that a stranger writes is pasted into a workflow script',
  explanation:
    'GitHub fills in an expression before the shell starts, so a title, a comment or a branch name can hold commands. Numbers, hashes and values passed through `env` are safe.',
  formats: { workflow: UNTRUSTED },
  samples: {
    failing: [workflow('issues', `- run: echo "${expression('github.event.issue.title')}"`)],
    passing: [
      workflow('issues', '- run: echo "$TITLE"', '  env:', `    TITLE: ${expression('github.event.issue.title')}`),
      workflow(
        'issues',
        `- run: echo ${expression("contains(github.event.issue.title, 'bug')")} ${expression('github.event.issue.number')}`,
      ),
    ],
  },

  *findInText({ text }) {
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
};

const PULL_REQUEST_CODE =
  /pull_request\.(?:head\.(?:sha|ref)|merge_commit_sha)|github\.head_ref|refs\/pull\/|workflow_run\.head_(?:sha|branch)/;
const RUNS_CHECKOUT =
  /(?:^|[\s;&|'"])(?:npm|npx|yarn|pnpm|bun|make|pip3?|poetry|uv|pytest|tox|python3?|node|go|cargo|mvn|gradle|bundle|composer|docker|bash|sh|\.\/\S+)(?:\s|$)/;

export const untrustedCheckout: CodeRule = {
  id: 'devops/untrusted-checkout',
  severity: 'high',
  confidence: 'high',
  summary: "A `pull_request_target` workflow checks out the pull request's code",
  explanation:
    "That trigger has the repository's secrets and a token that can write. It is `medium` where no later step is seen to run the code. A job behind a label, an environment or a test of the author is left alone.",
  formats: { workflow: /pull_request_target/ },
  samples: {
    failing: [
      workflow(
        'pull_request_target',
        '- uses: actions/checkout@v4',
        '  with:',
        `    ref: ${expression('github.event.pull_request.head.sha')}`,
        '- run: npm ci',
      ),
    ],
    passing: [
      workflow(
        'pull_request',
        '- uses: actions/checkout@v4',
        '  with:',
        `    ref: ${expression('github.event.pull_request.head.sha')}`,
        '- run: npm ci',
      ),
      workflow('[pull_request_target]', '- uses: actions/checkout@v4', '- run: npm ci'),
    ],
  },

  *findInText({ text }) {
    const { triggers, jobs } = parseWorkflow(text);
    if (!triggers.includes('pull_request_target')) return;
    for (const { steps } of jobs.filter(({ isGated }) => !isGated)) {
      for (const [index, step] of steps.entries()) {
        const ref = step.uses.startsWith('actions/checkout') ? step.input('ref') : undefined;
        const checkout =
          ref && PULL_REQUEST_CODE.test(ref.text)
            ? ref
            : step.run?.text.includes('gh pr checkout')
              ? step.run
              : undefined;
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
};

const SECRET_NAME = /^(?!.*PUBLIC)(?:\w+_)?(?:PASSWORD|PASSWD|SECRET|TOKEN|(?:API|ACCESS|SECRET|PRIVATE)_?KEY)$/i;
const SECRET_FILE =
  /(?:^|\/)(?:\.env(?:\.(?:prod|production|local))?|id_(?:rsa|ed25519|ecdsa)|\.ssh\/?|\.aws(?:\/credentials)?|\.netrc|\.git-credentials)$/;
const NO_SECRET =
  /^(?:|true|false|\d|\/.*|<.*>|.*(?:dummy|placeholder|change.?(?:me|this)|example|fake|your[_-]|build).*)$/i;

export const secretInImage: CodeRule = {
  id: 'devops/secret-in-image',
  severity: 'medium',
  confidence: 'high',
  summary: 'A secret is built into an image',
  explanation:
    'Whoever can pull the image can read its `ENV` and `ARG` values and its files. Build stages that the final image does not start from are left alone.',
  formats: { dockerfile: /\b(?:ENV|ARG|COPY|ADD)\b/i },
  samples: {
    failing: [
      dockerfile('ARG NPM_TOKEN', 'RUN npm ci'),
      dockerfile('ENV PORT=80 \\', '    DB_PASSWORD=k3Vq9z'),
      dockerfile('COPY .env /app/'),
    ],
    passing: [
      dockerfile(
        'RUN --mount=type=secret,id=npm npm ci',
        'ENV DB_PASSWORD="" DB_PASSWORD_FILE=/run/secrets/db',
        'COPY .env.example /app/.env',
      ),
      dockerfile('ARG NPM_TOKEN', 'RUN npm ci', 'FROM nginx', 'COPY --from=0 /app/dist /srv'),
    ],
  },

  *findInText({ text }) {
    const stages = new Map<string, Written[]>();
    let shipped: Written[] = [];
    for (const instruction of logicalLines({ text, line: 1 })) {
      const [, image, name = ''] =
        /^from\s+(?:--\S+\s+)*(\S+)(?:\s+as\s+(\S+))?/.exec(instruction.text.toLowerCase()) ?? [];
      if (image) {
        shipped = [...(stages.get(image) ?? [])];
        stages.set(name, shipped);
      } else if (stages.size > 0) {
        shipped.push(instruction);
      }
    }
    const reported = new Set<string>();
    for (const { text: instruction, line } of shipped) {
      const secret = secretIn(instruction);
      if (!secret || reported.has(secret)) continue;
      reported.add(secret);
      yield {
        line,
        identity: secret,
        description: `${quote(secret)} stays in the image or its history, where anyone who can pull it can read it.`,
        suggestion: 'Use `RUN --mount=type=secret` for the build, and give the container its secrets when it starts.',
      };
    }
  },
};

/** The name of the secret variable or file that an instruction puts in the image. */
function secretIn(instruction: string): string | undefined {
  const [verb = '', ...words] = instruction.replace(/["'[\],]/g, '').split(/\s+/);
  if (/^(?:COPY|ADD)$/i.test(verb)) return words.slice(0, -1).find((word) => SECRET_FILE.test(word));
  if (!/^(?:ENV|ARG)$/i.test(verb)) return undefined;
  const isEnv = verb.toUpperCase() === 'ENV';
  const settings = isEnv && !words[0]?.includes('=') ? [words.join('=')] : words;
  return settings
    .map((setting) => setting.split('='))
    .find(([name = '', value = '']) => SECRET_NAME.test(name) && ((!isEnv && !value) || !NO_SECRET.test(value)))?.[0];
}

// This rule covers `curl` and `wget` that feed a common shell directly.
const DIRECT_FORM =
  /^(?:curl|wget)\s[^|;&]+\|(?!.*\benv )[^|]*\b(?:ba|z|da)?sh$|^(?:ba|z)?sh\s+(?:-c\s+["']?\$|<)\(\s*(?:curl|wget)\s./;
// The way that these makers tell everyone to install their tools.
const OFFICIAL_INSTALLER =
  /https:\/\/(?:sh\.rustup\.rs|astral\.sh|bun\.(?:sh|com)|deno\.land|get\.(?:docker\.com|pnpm\.io|helm\.sh)|deb\.nodesource\.com|install\.python-poetry\.org|raw\.githubusercontent\.com\/(?:nvm-sh|Homebrew|golangci|helm)\/)|\/[\da-f]{40}\//;

export const pipedDownload: CodeRule = {
  id: 'devops/piped-download',
  severity: 'medium',
  confidence: 'high',
  summary: 'A download is piped into a shell',
  explanation:
    "Whatever the server sends that day runs unchecked. Covers Dockerfiles, workflows and shell scripts. Plain HTTP is `high`; a well-known tool's own installer, a script pinned to a commit, or a use in a shell script, which holds none of a build's secrets, is `low`.",
  formats: { dockerfile: /curl|wget/, workflow: /curl|wget/, shell: /curl|wget/ },
  samples: {
    failing: [
      dockerfile('RUN curl -fsSL https://example.com/install.sh | sh'),
      workflow('push', '- run: |', '    wget -qO- https://example.com/install.sh | sudo bash'),
    ],
    passing: [
      dockerfile('RUN curl -fsSLO https://example.com/install.sh && sha256sum -c install.sum && sh install.sh'),
      workflow('push', '- run: curl -s https://example.com/tool | sha256sum'),
      sampleAt('setup.sh')('echo "To install: curl https://example.com/install.sh | sh"'),
    ],
  },

  *findInText({ text, format }) {
    const scripts =
      format === 'workflow'
        ? parseWorkflow(text).jobs.flatMap(({ steps }) => steps.flatMap(({ run }) => run ?? []))
        : [{ text, line: 1 }];
    for (const { text: command, line } of scripts.flatMap(logicalLines)) {
      const match = findPipesToShell(command).find(({ text }) => DIRECT_FORM.test(text));
      const before = command.slice(0, match?.index);
      // In a message, or in prose such as a usage text, it is advice and does not run.
      if (
        !match ||
        !/(?:^["'|>]?|[;&(]|\b(?:RUN(?: --\S+)*|then|do|sudo|if|else)|\|\|)\s*$/i.test(before.slice(-200)) ||
        /\b(?:echo|printf)\s+["'][^"']*$/.test(before)
      )
        continue;
      yield {
        line,
        identity: match.text,
        severity: /http:\/\/(?!localhost|127\.)/.test(match.text)
          ? 'high'
          : format === 'shell' || OFFICIAL_INSTALLER.test(match.text)
            ? 'low'
            : 'medium',
        description:
          'This runs whatever the server sends, unchecked. A changed or cut-off script runs with every right of the build.',
        suggestion: 'Download a fixed version to a file, check its checksum, and then run it.',
      };
    }
  },
};
