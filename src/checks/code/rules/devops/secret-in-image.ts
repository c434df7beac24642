import { logicalLines } from '../../devops/lines.ts';
import type { Snippet } from '../../devops/workflow.ts';
import { type CodeRule, defineRule, dockerfile, quote, type TextFile } from '../../rule.ts';

const SECRET_NAME = /^(?!.*PUBLIC)(?:\w+_)?(?:PASSWORD|PASSWD|SECRET|TOKEN|(?:API|ACCESS|SECRET|PRIVATE)_?KEY)$/i;
const SECRET_FILE =
  /(?:^|\/)(?:\.env(?:\.(?:prod|production|local))?|id_(?:rsa|ed25519|ecdsa)|\.ssh\/?|\.aws(?:\/credentials)?|\.netrc|\.git-credentials)$/;
const NO_SECRET =
  /^(?:|true|false|\d|\/.*|<.*>|.*(?:dummy|placeholder|change.?(?:me|this)|example|fake|your[_-]|build).*)$/i;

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

export const secretInImage = defineRule<CodeRule<TextFile>>({
  id: 'devops/secret-in-image',
  severity: 'medium',
  confidence: 'high',
  summary: 'A secret is built into an image',
  explanation:
    'Whoever can pull the image can read its `ENV` and `ARG` values and its files. Build stages that the final image does not start from are left alone.',
  formats: { dockerfile: /\b(?:ENV|ARG|COPY|ADD)\b/i },
  samples: {
    failing: [
      dockerfile('ARG NPM_TOKEN', 'RUN npm ci').failsAt(2),
      dockerfile('ENV PORT=80 \\', '    DB_PASSWORD=k3Vq9z').failsAt(2),
      dockerfile('COPY .env /app/').failsAt(2),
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

  *find({ text }) {
    const stages = new Map<string, Snippet[]>();
    let shipped: Snippet[] = [];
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
    for (const { text: instruction, line } of shipped) {
      const secret = secretIn(instruction);
      if (!secret) continue;
      yield {
        line,
        identity: secret,
        oncePer: secret,
        description: `${quote(secret)} stays in the image or its history, where anyone who can pull it can read it.`,
        suggestion: 'Use `RUN --mount=type=secret` for the build, and give the container its secrets when it starts.',
      };
    }
  },
});
