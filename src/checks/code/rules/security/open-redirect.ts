import { findFlows, type Sinks } from '../../flow/sinks.ts';
import { type CodeRule, defineRule, handler } from '../../rule.ts';

const SINKS: Sinks = {
  javascript: [
    {
      name: /(?:^@(?:res|response|reply|ctx|c)(?:\..*)?|Response|^next\/navigation)\.redirect$|^location\.(?:assign|replace)$/,
      args: [0, 1],
    },
  ],
  python: [
    {
      name: /^(?:(?:flask|django\.shortcuts)\.redirect|django\.http\.HttpResponseRedirect|(?:fastapi|starlette)\.responses\.RedirectResponse)$/,
      args: [0, 'url'],
    },
  ],
  go: [
    { name: /^http\.Redirect$/, args: [2] },
    { name: /^(?:gin|echo)\.Context\(\)\.Redirect$/, args: [1] },
  ],
};

export const openRedirect = defineRule<CodeRule>({
  id: 'security/open-redirect',
  severity: 'high',
  confidence: 'high',
  summary: 'Request data chooses where a redirect goes',
  explanation:
    'A link to this site can then land on any other. A target with a fixed host or path before the input is safe, and so is one that is checked first.',
  languages: { javascript: /redirect|location\.(?:assign|replace)/, python: /redirect/i, go: /Redirect/ },
  samples: {
    failing: [
      handler.js('', "res.redirect(req.query.next || '/');").failsAt(2),
      handler.py('from flask import redirect', 'return redirect(request.args.get("next"))').failsAt(4),
      handler.go('', 'http.Redirect(w, r, r.FormValue("next"), http.StatusFound)').failsAt(5),
    ],
    passing: [
      handler.js('', "res.redirect('/users/' + req.params.id);"),
      handler.py(
        'from flask import redirect',
        'target = request.args["next"]',
        'if not is_safe_url(target):',
        '    target = "/"',
        'return redirect(target)',
      ),
      handler.go('', 'http.Redirect(w, r, "/login?next="+r.FormValue("next"), http.StatusFound)'),
    ],
  },

  find: (source) =>
    findFlows(source, SINKS, {
      kind: 'redirect',
      consequence: 'chooses where the user is sent, so a link to this site can land on a look-alike.',
      advice:
        'Allow only a path on this site (one `/` at the start, and no `//` or `/\\`), or a host from a fixed list.',
      // Frameworks advise sending the user back to where they came from.
      isHarmless: ({ node }) => /referr?er/i.test(node.text),
    }),
});
