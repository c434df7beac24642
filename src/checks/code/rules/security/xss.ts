import { inputTracer } from '../../flow/flow.ts';
import { inputDiagnostic, type Sinks, sinkUses } from '../../flow/sinks.ts';
import { isToolingPath } from '../../languages.ts';
import { type Call, type CodeRule, defineRule, handler, js, jsx, type Node, type Source } from '../../rule.ts';
import { templateOf } from '../../syntax/template.ts';

const TAG = /<\/?[a-z][a-z\d]*[\s>/]/i;
const NOT_HTML = /text\/plain|application\/(?:json|xml)|\.type\(['"](?:te?xt|json)/;

const hasMarkup = (source: Source, value: Node | undefined): boolean =>
  !!value && TAG.test(templateOf(source.piecesOf(value)).text);
const isServedAsHtml = (source: Source, node: Node): boolean =>
  !NOT_HTML.test((source.functionAround(node) ?? node).text);

/** A body that is a string for certain. Express sends an object as JSON. */
function sendsText({ args: [body], node }: Call, source: Source): boolean {
  const isText = !!body && (source.piecesOf(body).length > 1 || /\.(?:query|params)\.\w+$/.test(source.nameOf(body)));
  return isText && isServedAsHtml(source, node);
}
const writesMarkup = (call: Call, source: Source): boolean =>
  call.args.some((value) => hasMarkup(source, value)) && isServedAsHtml(source, call.node);

const SINKS: Sinks = {
  javascript: [
    { name: /^@(?:res|response)(?:\.\w+\(\))*\.send$/, when: sendsText },
    { name: /^@(?:res|response|reply|c)(?:\.\w+\(\))*\.(?:write|end|send|html)$/, when: writesMarkup },
    { name: /^document\.write(?:ln)?$|^(?:\$|jQuery|jquery)\(\)\.html$/ },
    { name: /\.insertAdjacentHTML$/, args: [1] },
  ],
  python: [
    { name: /^(?:(?:markupsafe|flask)\.Markup|django\.utils\.(?:safestring|html)\.mark_safe)$/ },
    {
      name: /^(?:django\.http\.HttpResponse|flask\.(?:make_response|Response)|(?:fastapi|starlette)\.responses\.HTMLResponse)$/,
      when: (call, source) => writesMarkup(call, source) || sendsText(call, source),
    },
  ],
  go: [
    { name: /^html\/template\.HTML$/ },
    {
      name: /^(?:fmt\.Fprint(?:f|ln)?|io\.WriteString)$/,
      args: [1, 2, 3, 4],
      when: (call, source) =>
        !!call.args[0] &&
        source.nameOf(call.args[0]) === 'http.ResponseWriter()' &&
        writesMarkup(call, source) &&
        !/%d/.test(call.args[1]?.text ?? ''),
    },
    { name: /^http\.ResponseWriter\(\)\.Write$/, when: writesMarkup },
  ],
};

/** The places that take raw HTML with no call: a property, and what a Flask view returns. */
function* otherUses(source: Source): Iterable<[node: Node, value: Node | undefined]> {
  if (source.language === 'javascript' && /erHTML/.test(source.text)) {
    for (const node of source.all('assignment_expression augmented_assignment_expression')) {
      if (/\.(?:inn|out)erHTML$/.test(node.field('left')?.text ?? '')) yield [node, node.field('right')];
    }
    for (const node of source.all('pair')) if (node.text.startsWith('__html')) yield [node, node.field('value')];
  }
  if (source.language === 'python' && source.text.includes('flask')) {
    for (const node of source.all('return_statement')) {
      const isView = /^@[\w.]+\.(?:route|get|post)\(/m.test(source.functionAround(node)?.parent?.text ?? '');
      if (isView && hasMarkup(source, node.children[0])) yield [node, node.children[0]];
    }
  }
}

export const xss = defineRule<CodeRule>({
  id: 'security/xss',
  severity: 'high',
  confidence: 'high',
  summary: 'Input is written as raw HTML',
  explanation:
    'Markup in the value runs as script for whoever views the page. Request data is `high`. A parameter is `medium`, and is reported only where it is built into markup or given to `dangerouslySetInnerHTML`. Escaped and sanitised values, JSON and plain text are safe.',
  languages: {
    javascript: /HTML|\.(?:send|write|end|html)\(/,
    python: /Markup|mark_safe|Response|flask/,
    go: /ResponseWriter|template\.HTML/,
  },
  samples: {
    failing: [
      handler.js('', "res.send('<h1>Hello ' + req.query.name + '</h1>');").failsAt(2),
      js("banner.innerHTML = new URLSearchParams(location.search).get('message');").failsAt(1),
      jsx('export const Bio = ({ user }) => <p dangerouslySetInnerHTML={{ __html: user.bio }} />;').failsAt(1),
      handler
        .py('from flask import make_response', `return make_response(f"<h1>Hello {request.args['name']}</h1>")`)
        .failsAt(4),
      handler.go('fmt', 'fmt.Fprintf(w, "<h1>Hello %s</h1>", r.FormValue("name"))').failsAt(6),
    ],
    passing: [
      handler.js("import escape from 'escape-html';", "res.send('<h1>Hello ' + escape(req.query.name) + '</h1>');"),
      handler.js('', 'res.send({ name: req.query.name });'),
      jsx('export const Bio = ({ user }) => <p dangerouslySetInnerHTML={{ __html: sanitize(user.bio) }} />;'),
      handler.py(
        'from flask import make_response\nfrom html import escape',
        `return make_response(f"<h1>Hello {escape(request.args['name'])}</h1>")`,
      ),
      handler.go('fmt html', 'fmt.Fprintf(w, "<h1>Hello %s</h1>", html.EscapeString(r.FormValue("name")))'),
    ],
  },

  *find(source) {
    const calls = [...sinkUses(source, SINKS)].map(({ call, value }) => [call.node, value] as const);
    for (const [node, value] of [...calls, ...otherUses(source)]) {
      const input = inputTracer(source, 'html', node)(value);
      if (!input) continue;
      // If a parameter's name says that it is markup, the caller is expected to escape it.
      const isMeantAsHtml = /html|markup|svg|css|style|icon|safe|sanitized|script/i.test(input.node.text);
      const isWorthReport =
        !isMeantAsHtml && !isToolingPath(source.path) && (node.is('pair') || hasMarkup(source, value));
      if (input.origin === 'parameter' && !isWorthReport) continue;
      const consequence = 'is written as raw HTML, so markup in it runs as script for whoever views the page.';
      yield inputDiagnostic(
        node,
        input,
        consequence,
        'Escape the value, set it as text, or render it with a template that escapes.',
      );
    }
  },
});
