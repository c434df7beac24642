import { type CodeRule, defineRule, go, js, py, quote } from '../../rule.ts';
import { purposes } from '../../syntax/names.ts';

const SECRET =
  /(?:^| )(?:password|passwd|secret(?: key)?|salt|otp|csrf|api key|session (?:key|id)|(?:verification|reset|auth|invite|recovery|login) code|(?<!(?:next|cancel|cancellation|lock|page|sample|pick|random word) )token)(?: (?:value|string|str|bytes))?$/;

const RANDOM =
  /^(?:Math\.random|random\.(?:random|randint|randrange|choices?|sample|getrandbits|randbytes)|math\/rand\.(?:New\(\)\.)?(?:Int\w*|Uint\w*|Read|N))$/;
const STRONG_RANDOM = {
  javascript: '`crypto.randomBytes` or `crypto.randomUUID`',
  python: 'the `secrets` module',
  go: '`crypto/rand`',
};

export const weakRandom = defineRule<CodeRule>({
  id: 'security/weak-random',
  severity: 'high',
  confidence: 'medium',
  summary: 'A secret comes from a predictable random source',
  explanation:
    'Reported only where the name of the variable or function says that the value is a token, password, key or one-time code.',
  languages: { javascript: /Math\.random/, python: /\brandom\b/, go: /math\/rand/ },
  samples: {
    failing: [
      js('const resetToken = Math.random().toString(36).slice(2);').failsAt(1),
      js('function resetToken() {', '  return Math.random().toString(36);', '}').failsAt(2),
      py('import random', 'def generate_otp():', '    return random.randint(100000, 999999)').failsAt(3),
      go('import "math/rand"', 'func issue() { apiKey := rand.Int63(); save(apiKey) }').failsAt(4),
    ],
    passing: [
      js('const resetToken = crypto.randomUUID();', 'const tokenRefreshDelay = Math.random() * 1000;'),
      py('import random', 'colour = random.choice(COLOURS)'),
      go(
        'import "crypto/rand"',
        'func newToken() []byte { token := make([]byte, 32); rand.Read(token); return token }',
      ),
    ],
  },

  *find(source) {
    for (const { node, name } of source.calls(RANDOM)) {
      const purpose = purposes(source, node).find((words) => SECRET.test(words));
      if (!purpose) continue;
      yield {
        node,
        oncePer: `${source.functionAround(node)?.start} ${purpose}`,
        identity: `${purpose} ${node.text}`,
        // A session id is often used only to group log lines.
        ...(purpose.endsWith('session id') && { severity: 'medium' }),
        description: `${quote(name)} is predictable from its earlier results, so this secret can be guessed.`,
        suggestion: `Use ${STRONG_RANDOM[source.language]}.`,
      };
    }
  },
});
