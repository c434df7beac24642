import { type CodeRule, defineRule, go, js, py } from '../../rule.ts';
import { assignedName, purposes, wordsOf } from '../../syntax/names.ts';

const PASSWORD = /(?:^| )(?:password|passwd|pwd|passphrase)(?: |$)/;

const CHAIN_KINDS = ['member_expression', 'call_expression', 'attribute', 'call'];
const FAST_HASH =
  /^(?:crypto\.createHash|md5|crypto-js\.(?:MD5|SHA1)|hashlib\.(?:md5|sha1|new)|(?:md5|sha1)\.(?:Sum|New))$/;

export const weakHash = defineRule<CodeRule>({
  id: 'security/weak-hash',
  severity: 'high',
  confidence: 'medium',
  summary: 'A password is hashed with MD5 or SHA-1',
  explanation: 'These can be tried billions of times a second. Checksums and cache keys are left alone.',
  languages: { javascript: /md5|sha-?1/i, python: /md5|sha1/i, go: /md5|sha1/ },
  samples: {
    failing: [
      js(
        "import { createHash } from 'crypto';",
        "const digest = createHash('md5').update(password).digest('hex');",
      ).failsAt(2),
      py('import hashlib', 'digest = hashlib.sha1(password.encode()).hexdigest()').failsAt(2),
      go('import "crypto/md5"', 'func store(password string) { save(md5.Sum([]byte(password))) }').failsAt(4),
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
      while (chain.parent?.start === node.start && chain.parent.is(...CHAIN_KINDS)) chain = chain.parent;
      const variable = assignedName(source, node);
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
});
