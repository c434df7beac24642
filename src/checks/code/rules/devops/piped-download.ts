import { findPipesToShell } from '../../../pipe-to-shell.ts';
import { logicalLines } from '../../devops/lines.ts';
import { parseWorkflow } from '../../devops/workflow.ts';
import { type CodeRule, defineRule, dockerfile, sampleAt, type TextFile, workflow } from '../../rule.ts';

// This rule covers `curl` and `wget` that feed a common shell directly.
const DIRECT_FORM =
  /^(?:curl|wget)\s[^|;&]+\|(?!.*\benv )[^|]*\b(?:ba|z|da)?sh$|^(?:ba|z)?sh\s+(?:-c\s+["']?\$|<)\(\s*(?:curl|wget)\s./;
const COMMAND_START = /(?:^["'|>]?|[;&(]|\b(?:RUN(?: --\S+)*|then|do|sudo|if|else)|\|\|)\s*$/i;
// The makers of these tools tell everyone to install them this way.
const OFFICIAL_INSTALLER =
  /https:\/\/(?:sh\.rustup\.rs|astral\.sh|bun\.(?:sh|com)|deno\.land|get\.(?:docker\.com|pnpm\.io|helm\.sh)|deb\.nodesource\.com|install\.python-poetry\.org|raw\.githubusercontent\.com\/(?:nvm-sh|Homebrew|golangci|helm)\/)|\/[\da-f]{40}\//;

export const pipedDownload = defineRule<CodeRule<TextFile>>({
  id: 'devops/piped-download',
  severity: 'medium',
  confidence: 'high',
  summary: 'A download is piped into a shell',
  explanation:
    "Whatever the server sends that day runs unchecked. Covers Dockerfiles, workflows and shell scripts. Plain HTTP is `high`; a well-known tool's own installer, a script pinned to a commit, or a use in a shell script, which holds none of a build's secrets, is `low`.",
  formats: { dockerfile: /curl|wget/, workflow: /curl|wget/, shell: /curl|wget/ },
  samples: {
    failing: [
      dockerfile('RUN curl -fsSL https://example.com/install.sh | sh').failsAt(2),
      workflow('push', '- run: |', '    wget -qO- https://example.com/install.sh | sudo bash').failsAt(7),
    ],
    passing: [
      dockerfile('RUN curl -fsSLO https://example.com/install.sh && sha256sum -c install.sum && sh install.sh'),
      workflow('push', '- run: curl -s https://example.com/tool | sha256sum'),
      sampleAt('setup.sh')('echo "To install: curl https://example.com/install.sh | sh"'),
    ],
  },

  *find({ text, format }) {
    const scripts =
      format === 'workflow'
        ? parseWorkflow(text).jobs.flatMap(({ steps }) => steps.flatMap(({ run }) => run ?? []))
        : [{ text, line: 1 }];
    for (const { text: command, line } of scripts.flatMap(logicalLines)) {
      const match = findPipesToShell(command).find(({ text }) => DIRECT_FORM.test(text));
      const before = command.slice(0, match?.index);
      // In a message, or in prose such as a usage text, it is advice and does not run.
      if (!match || !COMMAND_START.test(before.slice(-200)) || /\b(?:echo|printf)\s+["'][^"']*$/.test(before)) continue;
      const isLow = format === 'shell' || OFFICIAL_INSTALLER.test(match.text);
      yield {
        line,
        identity: match.text,
        severity: /http:\/\/(?!localhost|127\.)/.test(match.text) ? 'high' : isLow ? 'low' : 'medium',
        description:
          'This runs whatever the server sends, unchecked. A changed or cut-off script runs with every right of the build.',
        suggestion: 'Download a fixed version to a file, check its checksum, and then run it.',
      };
    }
  },
});
