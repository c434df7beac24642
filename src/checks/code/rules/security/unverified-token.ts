import { type CodeRule, defineRule, go, js, py } from '../../rule.ts';

const DECODES =
  /^(?:jsonwebtoken\.decode|jose\.decodeJwt|(?:jose\.)?jwt\.(?:decode|get_unverified_claims)|.*\.ParseUnverified)$/;
const VERIFIES = /verify\w*\(|\.Parse(?:WithClaims)?\(|\balgorithms\s*=(?![^)]*False)/i;

export const unverifiedToken = defineRule<CodeRule>({
  id: 'security/unverified-token',
  severity: 'high',
  confidence: 'medium',
  summary: 'A token is decoded, but its signature is not checked',
  explanation:
    'Anyone can write such a token. A function that also verifies it, or that reads only its expiry or its header, is left alone.',
  languages: { javascript: /jsonwebtoken|decodeJwt/, python: /jwt/, go: /ParseUnverified/ },
  samples: {
    failing: [
      js(
        "import jwt from 'jsonwebtoken';",
        'export const userOf = (req) => jwt.decode(req.cookies.token).sub;',
      ).failsAt(2),
      py(
        'import jwt',
        'def user_of(token):',
        '    return jwt.decode(token, options={"verify_signature": False})["sub"]',
      ).failsAt(3),
      go('func userOf(raw string) { token, _, _ := jwt.NewParser().ParseUnverified(raw, claims); use(token) }').failsAt(
        3,
      ),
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
});
