import { type CodeRule, go, js, py, quote } from '../rule.ts';
import type { Node } from '../syntax/node.ts';
import type { Source } from '../syntax/source.ts';

/** `resetToken` and `RESET_TOKEN` both give `reset token`. */
function wordsOf(name: string): string {
  return name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .replace(/[\W_]+/g, ' ')
    .toLowerCase()
    .trim();
}

const SECRET =
  /(?:^| )(?:password|passwd|secret(?: key)?|salt|otp|csrf|api key|session (?:key|id)|(?:verification|reset|auth|invite|recovery|login) code|(?<!(?:next|cancel|cancellation|lock|page|sample|pick|random word) )token)(?: (?:value|string|str|bytes))?$/;
const PASSWORD = /(?:^| )(?:password|passwd|pwd|passphrase)(?: |$)/;

const NAMING = {
  javascript: 'variable_declarator assignment_expression augmented_assignment_expression pair',
  python: 'assignment augmented_assignment keyword_argument pair',
  go: 'short_var_declaration assignment_statement var_spec keyed_element',
};

/** What a value is for: the name that it is given, and that of its function if the function makes or returns it. */
function purposes(source: Source, node: Node): string[] {
  const owner = source.functionAround(node);
  const target = source.enclosing(node, NAMING[source.language])?.children[0]?.text ?? '';
  const maker = wordsOf(source.functionName(owner));
  const isReturned =
    !!owner && !!source.enclosing(node, 'return_statement') && !/^(?:pick|choose|sample|next) /.test(maker);
  const isMaker =
    (isReturned || /^(?:gen|generate|create|make|new|random|hash) /.test(maker)) &&
    !/delay|jitter|sleep|wait|backoff/i.test(target);
  return [wordsOf(target), isMaker ? maker : ''];
}

const RANDOM =
  /^(?:Math\.random|random\.(?:random|randint|randrange|choices?|sample|getrandbits|randbytes)|math\/rand\.(?:New\(\)\.)?(?:Int\w*|Uint\w*|Read|N))$/;
const STRONG_RANDOM = {
  javascript: '`crypto.randomBytes` or `crypto.randomUUID`',
  python: 'the `secrets` module',
  go: '`crypto/rand`',
};

export const weakRandom: CodeRule = {
  id: 'security/weak-random',
  severity: 'high',
  confidence: 'medium',
  summary: 'A secret comes from a predictable random source',
  explanation:
    'Reported only where the name of the variable or function says that the value is a token, password, key or one-time code.',
  languages: { javascript: /Math\.random/, python: /\brandom\b/, go: /math\/rand/ },
  samples: {
    failing: [
      js('const resetToken = Math.random().toString(36).slice(2);'),
      js('function resetToken() {', '  return Math.random().toString(36);', '}'),
      py('import random', 'def generate_otp():', '    return random.randint(100000, 999999)'),
      go('import "math/rand"', 'func issue() { apiKey := rand.Int63(); save(apiKey) }'),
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
    const reported = new Set<string>();
    for (const { node, name } of source.calls(RANDOM)) {
      const purpose = purposes(source, node).find((words) => SECRET.test(words));
      const place = `${source.functionAround(node)?.start} ${purpose}`;
      if (!purpose || reported.has(place)) continue;
      reported.add(place);
      yield {
        node,
        identity: `${purpose} ${node.text}`,
        // Many a session only groups log lines.
        ...(purpose.endsWith('session id') && { severity: 'medium' }),
        description: `${quote(name)} is predictable from its earlier results, so this secret can be guessed.`,
        suggestion: `Use ${STRONG_RANDOM[source.language]}.`,
      };
    }
  },
};

const FAST_HASH =
  /^(?:crypto\.createHash|md5|crypto-js\.(?:MD5|SHA1)|hashlib\.(?:md5|sha1|new)|(?:md5|sha1)\.(?:Sum|New))$/;

export const weakHash: CodeRule = {
  id: 'security/weak-hash',
  severity: 'high',
  confidence: 'medium',
  summary: 'A password is hashed with MD5 or SHA-1',
  explanation: 'These can be tried billions of times a second. Checksums and cache keys are left alone.',
  languages: { javascript: /md5|sha-?1/i, python: /md5|sha1/i, go: /md5|sha1/ },
  samples: {
    failing: [
      js("import { createHash } from 'crypto';", "const digest = createHash('md5').update(password).digest('hex');"),
      py('import hashlib', 'digest = hashlib.sha1(password.encode()).hexdigest()'),
      go('import "crypto/md5"', 'func store(password string) { save(md5.Sum([]byte(password))) }'),
    ],
    passing: [
      js("import { createHash } from 'crypto';", "const etag = createHash('md5').update(body).digest('hex');"),
      py('import hashlib', 'key = hashlib.sha1(url.encode()).hexdigest()'),
      go('import "crypto/md5"', 'func etag(body []byte) [16]byte { return md5.Sum(body) }'),
    ],
  },

  *find(source) {
    // Looking a password up in a list of breached ones takes its SHA-1 by design.
    if (/pwned/i.test(source.text)) return;
    for (const { node, name, args, keywords } of source.calls(FAST_HASH)) {
      if (/createHash|\.new$/.test(name) && !/^(?:md5|sha-?1)$/i.test(source.stringOf(args[0]) ?? '')) continue;
      if (keywords?.has('usedforsecurity')) continue;
      let chain = node;
      while (
        chain.parent?.start === node.start &&
        chain.parent.is('member_expression', 'call_expression', 'attribute', 'call')
      )
        chain = chain.parent;
      const variable = source.enclosing(node, NAMING[source.language])?.children[0]?.text;
      const updates = source
        .within(source.functionAround(node) ?? source.root, source.dialect.calls)
        .filter(({ text }) => text.startsWith(`${variable}.update(`) || text.startsWith(`${variable}.Write(`));
      const hashed = [chain, ...updates].map(({ text }) => wordsOf(text));
      if (![...hashed, ...purposes(source, node)].some((words) => PASSWORD.test(words))) continue;
      yield {
        node: chain,
        description:
          'A password is hashed with a fast, broken hash. If the hashes leak, most passwords are found within hours.',
        suggestion: 'Use a password hash: Argon2, scrypt or bcrypt.',
      };
    }
  },
};

const DECODES =
  /^(?:jsonwebtoken\.decode|jose\.decodeJwt|(?:jose\.)?jwt\.(?:decode|get_unverified_claims)|.*\.ParseUnverified)$/;
const VERIFIES = /verify\w*\(|\.Parse(?:WithClaims)?\(|\balgorithms\s*=(?![^)]*False)/i;

export const unverifiedToken: CodeRule = {
  id: 'security/unverified-token',
  severity: 'high',
  confidence: 'medium',
  summary: 'A token is decoded, but its signature is not checked',
  explanation:
    'Anyone can write such a token. A function that also verifies it, or that reads only its expiry or its header, is left alone.',
  languages: { javascript: /jsonwebtoken|decodeJwt/, python: /jwt/, go: /ParseUnverified/ },
  samples: {
    failing: [
      js("import jwt from 'jsonwebtoken';", 'export const userOf = (req) => jwt.decode(req.cookies.token).sub;'),
      py(
        'import jwt',
        'def user_of(token):',
        '    return jwt.decode(token, options={"verify_signature": False})["sub"]',
      ),
      go('func userOf(raw string) { token, _, _ := jwt.NewParser().ParseUnverified(raw, claims); use(token) }'),
    ],
    passing: [
      js("import jwt from 'jsonwebtoken';", 'export const userOf = (req) => jwt.verify(req.cookies.token, KEY).sub;'),
      js("import jwt from 'jsonwebtoken';", 'export const expiry = (token) => jwt.decode(token).exp;'),
      py('import jwt', 'def user_of(token):', '    return jwt.decode(token, KEY, algorithms=["HS256"])["sub"]'),
      go('func userOf(raw string) { token, _ := jwt.Parse(raw, keyOf); use(token) }'),
    ],
  },

  *find(source) {
    for (const { node, name } of source.calls(DECODES)) {
      if (name.endsWith('jwt.decode') && !/verify(?:_signature['"])?\s*[:=]\s*False/.test(node.text)) continue;
      const around = (source.functionAround(node) ?? source.root).text.replace(node.text, '');
      const readsIdentity = /\b(?:sub|role|user_?id|email|admin)\b/i.test(around);
      if (VERIFIES.test(around) || (!readsIdentity && /\b(?:exp|kid|iss|ExpiresAt)\b/.test(around))) continue;
      yield {
        node,
        description: 'This reads a token without checking its signature, so anyone can write one with any claims.',
        suggestion:
          'Verify the token with its key and a fixed list of algorithms, and use the claims that verifying returns.',
      };
    }
  },
};
