import { type CodeRule, defineRule, go, js, type Node, py, quote, type Source } from '../../rule.ts';

const SWITCHES = {
  javascript: {
    kinds: 'pair assignment_expression',
    off: /^(?:['"]?(?:rejectUnauthorized|strictSSL)['"]?\s*:\s*false|process\.env\W+NODE_TLS_REJECT_UNAUTHORIZED\W*=\s*['"]?0['"]?)$/,
  },
  python: {
    kinds: 'keyword_argument assignment',
    off: /^(?:(?:[\w.]+\.)?verify(?:_ssl|_certs)?\s*=\s*False|[\w.]*(?:verify_mode|cert_reqs)\s*=\s*(?:ssl\.)?CERT_NONE|[\w.]+\s*=\s*ssl\._create_unverified_context(?:\(\))?)$/,
  },
  go: { kinds: 'keyed_element assignment_statement', off: /^(?:[\w.]+\.)?InsecureSkipVerify\s*[:=]\s*true$/ },
};

const OPTION_NAME = /insecure|verif|ssl|tls|cert|self.?signed|unauthorized|\bdev|local/i;
const CLIENT =
  /^(?:requests|httpx|aiohttp|urllib3|boto3|elasticsearch)\b|(?:session|client|http)\w*(?:\(\))?\.(?:get|post|put|patch|delete|head|request)$/i;

/** In Python `verify` is a common word, and means TLS only to an HTTP client. */
function isAboutTls(source: Source, node: Node): boolean {
  if (source.language !== 'python' || !/^[\w.]*verify\s*=/.test(node.text)) return true;
  const owner = node.is('assignment') ? node.field('left')?.field('object') : node.parent?.parent?.field('function');
  return !!owner && CLIENT.test(source.nameOf(owner));
}

export const tlsVerificationOff = defineRule<CodeRule>({
  id: 'security/tls-verification-off',
  severity: 'high',
  confidence: 'high',
  summary: 'Certificate checks are turned off',
  explanation:
    'Anyone on the network path can then read and change the traffic. A switch that the operator must ask for, and a client that checks the certificate itself, are left alone.',
  languages: {
    javascript: /rejectUnauthorized|strictSSL|NODE_TLS/,
    python: /verif|CERT_NONE/,
    go: /InsecureSkipVerify/,
  },
  samples: {
    failing: [
      js('const agent = new https.Agent({ rejectUnauthorized: false });').failsAt(1),
      py('import requests', 'requests.get(URL, verify=False, timeout=5)').failsAt(2),
      go('var config = &tls.Config{InsecureSkipVerify: true}').failsAt(3),
    ],
    passing: [
      js('const agent = new https.Agent({ ca: companyCertificate });'),
      js('if (options.insecure) agent = new https.Agent({ rejectUnauthorized: false });'),
      py('archive.unpack(verify=False)'),
      go('var config = &tls.Config{InsecureSkipVerify: settings.SkipVerify}'),
    ],
  },

  *find(source) {
    const { kinds, off } = SWITCHES[source.language];
    if (/VerifyPeerCertificate|VerifyConnection/.test(source.text)) return;
    for (const node of source.all(kinds)) {
      if (!off.test(node.text) || !isAboutTls(source, node)) continue;
      const conditions = source.ancestors(node, 'if_statement').map((test) => test.field('condition')?.text ?? '');
      if (conditions.some((condition) => OPTION_NAME.test(condition))) continue;
      yield {
        node,
        description: `${quote(node)} accepts any certificate, so anyone on the network path can read and change this traffic.`,
        suggestion: 'Remove it. For a private certificate, add its authority to the trusted ones instead.',
      };
    }
  },
});
