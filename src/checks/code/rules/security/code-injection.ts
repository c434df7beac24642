import { findFlows, type Sinks } from '../../flow/sinks.ts';
import { type CodeRule, defineRule, handler, js, py } from '../../rule.ts';

const SINKS: Sinks = {
  javascript: [
    { name: /^(?:eval|vm\.(?:runIn\w+|Script|compileFunction))$/ },
    { name: /^Function$/, args: [0, 1, 2, 3] },
    { name: /^(?:(?:ejs|pug|handlebars)\.(?:render|compile)|nunjucks\.renderString)$/, requestOnly: true },
  ],
  python: [
    { name: /^(?:eval|exec)$/ },
    {
      name: /^(?:flask\.render_template_string|(?:jinja2|django\.template)\.Template|jinja2\..*\.from_string)$/,
      requestOnly: true,
    },
  ],
};

export const codeInjection = defineRule<CodeRule>({
  id: 'security/code-injection',
  severity: 'high',
  confidence: 'high',
  summary: 'Input is run as code',
  explanation:
    'Covers `eval`, `Function`, `vm`, `exec` and templates that are compiled from a string. Request data is `high`, and a parameter `medium`.',
  languages: {
    javascript: /\beval\b|\bFunction\(|['"](?:(?:node:)?vm|ejs|pug|handlebars|nunjucks)['"]/,
    python: /\beval\(|\bexec\(|Template|template_string|from_string/,
  },
  samples: {
    failing: [
      handler.js('', 'res.json(eval(req.body.formula));').failsAt(2),
      handler.py('', 'return str(eval(request.args["formula"]))').failsAt(3),
      handler
        .py('from flask import render_template_string', 'return render_template_string("Hi " + request.args["name"])')
        .failsAt(4),
    ],
    passing: [
      handler.js('', 'res.json(JSON.parse(req.body.formula));'),
      js("const root = Function('return this')();"),
      py('def score(model, data):', '    return model.eval(data)'),
    ],
  },

  find: (source) =>
    findFlows(source, SINKS, {
      kind: 'code',
      includesParameters: true,
      consequence: 'is run as code, with every right of this process.',
      advice:
        'Parse the value as data (`JSON.parse`, `ast.literal_eval`), or pass it to a fixed template as a variable.',
    }),
});
