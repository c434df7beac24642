import { findFlows, type Sinks } from '../../flow/sinks.ts';
import { type CodeRule, defineRule, handler } from '../../rule.ts';

const SINKS: Sinks = {
  javascript: [
    {
      name: /^(?:fetch|node-fetch|(?:axios|got|https?|needle|request|superagent|undici)(?:\.(?:get|post|put|patch|delete|head|request|fetch))?)$/,
      args: [0, 'url'],
    },
  ],
  python: [
    {
      name: /^(?:(?:requests|httpx|aiohttp)(?:\.\w+\(\))?\.(?:get|post|put|patch|delete|head)|urllib\.request\.(?:urlopen|Request))$/,
      args: [0, 'url'],
    },
    { name: /^(?:requests|httpx)\.request$/, args: [1, 'url'] },
  ],
  go: [
    { name: /^http(?:\.DefaultClient|\.Client\(\))?\.(?:Get|Head|Post|PostForm)$/ },
    { name: /^http\.NewRequest$/, args: [1] },
    { name: /^http\.NewRequestWithContext$/, args: [2] },
  ],
};

export const ssrf = defineRule<CodeRule>({
  id: 'security/ssrf',
  severity: 'high',
  confidence: 'high',
  summary: 'Request data chooses the host of an outgoing call',
  explanation:
    'The sender can then reach internal services through this server. Input in the path or query of a fixed host is safe, and so is a host that is checked first.',
  languages: {
    javascript: /fetch|axios|\bgot\b|https?['"]|request|needle|superagent/,
    python: /requests|httpx|urllib|aiohttp/,
    go: /net\/http/,
  },
  samples: {
    failing: [
      handler.js('', 'res.json(await fetch(req.query.url));').failsAt(2),
      handler
        .py('import requests', `return requests.get(f"https://{request.args['host']}/status", timeout=5).text`)
        .failsAt(4),
      handler.go('', 'http.Get(r.FormValue("url"))').failsAt(5),
    ],
    passing: [
      handler.js('', "res.json(await fetch('https://api.example.com/users/' + req.query.id));"),
      handler.js(
        '',
        'const url = new URL(req.query.url);',
        'if (!HOSTS.has(url.hostname)) return;',
        'await fetch(url);',
      ),
      handler.py('import requests', `return requests.get(f"{API}/users/{request.args['id']}", timeout=5).text`),
      handler.go('', 'http.Get("https://api.example.com/?q=" + r.FormValue("q"))'),
    ],
  },

  find: (source) =>
    findFlows(source, SINKS, {
      kind: 'url',
      consequence: 'chooses the host that this server calls, so a sender can reach internal services through it.',
      advice: 'Parse the address and check its host against a fixed list before the call.',
      // A script in a page calls from its own user's browser.
      isHarmless: ({ isInBrowser }) => isInBrowser,
    }),
});
