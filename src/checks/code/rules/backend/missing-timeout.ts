import { isToolingPath } from '../../languages.ts';
import { type Call, type CodeRule, defineRule, go, js, py, quote, type Source } from '../../rule.ts';

interface Client {
  name: RegExp;
  /** Text anywhere in the file that sets a limit for all of its calls. */
  sharedLimit: RegExp;
  hasLimit(call: Call, source: Source): boolean;
  advice: string;
}

const CLIENTS: Record<Source['language'], Client> = {
  javascript: {
    name: /^axios(?:\.(?:get|post|put|patch|delete|head|request))?$/,
    sharedLimit: /defaults\.timeout/,
    hasLimit: ({ name, args }, source) => {
      const options =
        args[/post|put|patch/.test(name) ? 2 : name === 'axios' || name.endsWith('request') ? args.length - 1 : 1];
      const value = options && source.valueBehind(options);
      return (
        !!value &&
        !value.is('string', 'template_string') &&
        (!value.is('object') || /timeout|signal|\.\.\./.test(value.text))
      );
    },
    advice: 'Pass `timeout`, in milliseconds.',
  },
  python: {
    name: /^(?:requests\.(?:Session\(\)\.)?(?:get|post|put|patch|delete|head|request)|urllib\.request\.urlopen)$/,
    sharedLimit: /setdefaulttimeout|\.mount\(/,
    hasLimit: ({ name, args, keywords }) =>
      !!keywords?.has('timeout') || !!keywords?.has('**') || (name.endsWith('urlopen') && args.length > 2),
    advice: 'Pass `timeout`, in seconds.',
  },
  go: {
    name: /^http\.(?:DefaultClient\.|Client\(\)\.)?(?:Get|Head|Post|PostForm|Do)$/,
    sharedLimit: /\.Timeout\s*=|WithContext\(/,
    hasLimit: ({ name, callee }, source) => {
      const client = callee.field('operand');
      const value = name.includes('Client()') && client ? source.valueBehind(client) : undefined;
      return (
        (!!value && (!value.is('composite_literal') || /Timeout|Transport/.test(value.text))) ||
        (name.endsWith('.Do') && !source.text.includes('NewRequest('))
      );
    },
    advice: 'Use an `http.Client` with a `Timeout`, or a request whose context has a deadline.',
  },
};

export const missingTimeout = defineRule<CodeRule>({
  id: 'backend/missing-timeout',
  severity: 'medium',
  confidence: 'high',
  summary: 'An outgoing call has no time-out, and its library has none either',
  explanation:
    "Covers `requests`, `urlopen` and Go's default client, and as `low` axios, which also runs in browsers. `fetch` and `httpx` have limits of their own. Scripts are left alone.",
  languages: { javascript: /axios/, python: /requests|urlopen/, go: /net\/http/ },
  samples: {
    failing: [
      py('import requests', 'rates = requests.get(URL).json()').failsAt(2),
      js("import axios from 'axios';", 'const rates = await axios.get(URL);').failsAt(2),
      go('import "net/http"', 'func rates() { http.Get(url) }').failsAt(4),
    ],
    passing: [
      py('import requests', 'rates = requests.get(URL, timeout=10).json()'),
      js("import axios from 'axios';", 'const rates = await axios.get(URL, { timeout: 10_000 });'),
      go('import "net/http"', 'func rates() { client := &http.Client{Timeout: limit}; client.Get(url) }'),
    ],
  },

  *find(source) {
    const { name, sharedLimit, hasLimit, advice } = CLIENTS[source.language];
    if (isToolingPath(source.path) || sharedLimit.test(source.text)) return;
    for (const call of source.calls(name)) {
      if (hasLimit(call, source)) continue;
      yield {
        node: call.node,
        identity: call.name,
        severity: source.language === 'javascript' ? 'low' : 'medium',
        description: `${quote(call.callee)} has no time-out, so a server that never answers holds this call for ever.`,
        suggestion: advice,
      };
    }
  },
});
