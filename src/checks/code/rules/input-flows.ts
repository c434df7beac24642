import { type FlowRule, flowRule } from '../flow/flow-rule.ts';
import { handler, js, py } from '../rule.ts';

const FS = "import fs from 'node:fs/promises';\nimport path from 'node:path';";

const codeInjection: FlowRule = {
  id: 'security/code-injection',
  summary: 'Input is run as code',
  explanation:
    'Covers `eval`, `Function`, `vm`, `exec` and templates that are compiled from a string. Request data is `high`, and a parameter `medium`.',
  danger: 'code',
  parameters: 'any',
  harm: 'is run as code, with every right of this process.',
  advice: 'Parse the value as data (`JSON.parse`, `ast.literal_eval`), or pass it to a fixed template as a variable.',
  languages: {
    javascript: /\beval\b|\bFunction\(|['"](?:(?:node:)?vm|ejs|pug|handlebars|nunjucks)['"]/,
    python: /\beval\(|\bexec\(|Template|template_string|from_string/,
  },
  sinks: {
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
  },
  samples: {
    failing: [
      handler.js('', 'res.json(eval(req.body.formula));'),
      handler.py('', 'return str(eval(request.args["formula"]))'),
      handler.py(
        'from flask import render_template_string',
        'return render_template_string("Hi " + request.args["name"])',
      ),
    ],
    passing: [
      handler.js('', 'res.json(JSON.parse(req.body.formula));'),
      js("const root = Function('return this')();"),
      py('def score(model, data):', '    return model.eval(data)'),
    ],
  },
};

const pathTraversal: FlowRule = {
  id: 'security/path-traversal',
  summary: 'Request data chooses a file',
  explanation:
    'A value with `../` in it leaves the intended folder, also through `join`. Taking the base name, or checking the prefix of the result, is safe.',
  danger: 'path',
  parameters: 'none',
  harm: 'becomes part of a file path, so a value with `../` in it reaches files outside the intended folder.',
  advice: 'Take the base name of the value, or resolve the path and check that it is still inside the folder.',
  languages: {
    javascript: /\bfs\b|sendFile|download/,
    python: /open\(|send_file|FileResponse|\bos\.|shutil|Path|\.save\(/,
    go: /\bos\.|ioutil|ServeFile|\.File\(/,
  },
  sinks: {
    javascript: [
      {
        name: /^(?:fs|fs\/promises|fs-extra)(?:\.promises)?\.(?:(?:read|write|append)(?:File|dir|Json)|create(?:Read|Write)Stream|unlink|rm|rmdir|remove|mkdir|open)(?:Sync)?$/,
      },
      {
        name: /^(?:fs|fs\/promises|fs-extra)(?:\.promises)?\.(?:rename|copyFile|cp|copy|move)(?:Sync)?$/,
        args: [0, 1],
      },
      {
        name: /^@(?:res|response)(?:\..*)?\.(?:sendFile|download)$/,
        when: (call, source) => !source.optionOf(call, 'root'),
      },
    ],
    python: [
      {
        name: /^(?:(?:io\.|codecs\.|aiofiles\.)?open|flask\.send_file|(?:fastapi|starlette)\.responses\.FileResponse|os\.(?:remove|unlink|rmdir|listdir|makedirs)|shutil\.rmtree|flask\.request\.files.*\.save)$/,
        args: [0, 'path', 'file'],
      },
      { name: /^(?:os\.rename|shutil\.(?:copy\w*|move))$/, args: [0, 1] },
      { name: /\.(?:(?:read|write)_(?:text|bytes)|unlink)$/, args: ['this'] },
    ],
    go: [
      {
        name: /^(?:(?:os|ioutil)\.(?:Open(?:File)?|Create|(?:Read|Write)File|ReadDir|Remove(?:All)?|MkdirAll)|(?:gin|echo)\.Context\(\)\.File)$/,
      },
      { name: /^http\.ServeFile$/, args: [2], when: ({ args }) => !args[2]?.text.includes('URL.Path') },
    ],
  },
  samples: {
    failing: [
      handler.js(FS, 'res.end(await fs.readFile(path.join(ROOT, req.query.name)));'),
      handler.py('import os', 'return open(os.path.join(ROOT, request.args["name"])).read()'),
      py(
        'from pathlib import Path',
        '@app.get("/notes")',
        'def note(name: str):',
        '    return (Path(ROOT) / name).read_text()',
      ),
      handler.go('os path/filepath', 'os.ReadFile(filepath.Join(root, r.URL.Query().Get("name")))'),
    ],
    passing: [
      handler.js(FS, 'res.end(await fs.readFile(path.join(ROOT, path.basename(req.query.name))));'),
      handler.js(
        FS,
        'const file = path.resolve(ROOT, req.query.name);',
        'if (!file.startsWith(ROOT + path.sep)) return;',
        'res.sendFile(file);',
      ),
      handler.js('', 'res.sendFile(req.query.name, { root: ROOT });'),
      handler.py(
        'from werkzeug.utils import secure_filename',
        'return open(secure_filename(request.args["name"])).read()',
      ),
      py('@app.get("/notes")', 'def note(number: int):', '    return open(f"notes/{number}").read()'),
      handler.go('os path/filepath', 'os.ReadFile(filepath.Join(root, filepath.Base(r.FormValue("name"))))'),
    ],
  },
};

const ssrf: FlowRule = {
  id: 'security/ssrf',
  summary: 'Request data chooses the host of an outgoing call',
  explanation:
    'The sender can then reach internal services through this server. Input in the path or query of a fixed host is safe, and so is a host that is checked first.',
  danger: 'url',
  parameters: 'none',
  harm: 'chooses the host that this server calls, so a sender can reach internal services through it.',
  advice: 'Parse the address and check its host against a fixed list before the call.',
  languages: {
    javascript: /fetch|axios|\bgot\b|https?['"]|request|needle|superagent/,
    python: /requests|httpx|urllib|aiohttp/,
    go: /net\/http/,
  },
  sinks: {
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
  },
  samples: {
    failing: [
      handler.js('', 'res.json(await fetch(req.query.url));'),
      handler.py('import requests', `return requests.get(f"https://{request.args['host']}/status", timeout=5).text`),
      handler.go('', 'http.Get(r.FormValue("url"))'),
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
};

const openRedirect: FlowRule = {
  id: 'security/open-redirect',
  summary: 'Request data chooses where a redirect goes',
  explanation:
    'A link to this site can then land on any other. A target with a fixed host or path before the input is safe, and so is one that is checked first.',
  danger: 'redirect',
  parameters: 'none',
  harm: 'chooses where the user is sent, so a link to this site can land on a look-alike.',
  advice: 'Allow only a path on this site (one `/` at the start, and no `//` or `/\\`), or a host from a fixed list.',
  languages: { javascript: /redirect|location\.(?:assign|replace)/, python: /redirect/i, go: /Redirect/ },
  sinks: {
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
  },
  samples: {
    failing: [
      handler.js('', "res.redirect(req.query.next || '/');"),
      handler.py('from flask import redirect', 'return redirect(request.args.get("next"))'),
      handler.go('', 'http.Redirect(w, r, r.FormValue("next"), http.StatusFound)'),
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
};

const unsafeDeserialization: FlowRule = {
  id: 'security/unsafe-deserialization',
  summary: 'Input is read in a format that can run code',
  explanation:
    'Pickle, marshal, the unsafe YAML loaders and `node-serialize` build any object that the data names. Request data is `high`, and a parameter `medium`.',
  danger: 'object',
  parameters: 'any',
  harm: 'is read in a format that can build any object, so crafted data runs code.',
  advice: 'Use a format that holds only data: JSON, or `yaml.safe_load`.',
  languages: { javascript: /serialize|funcster/, python: /ickle|marshal|yaml|dill/ },
  sinks: {
    javascript: [{ name: /^(?:node-serialize\.unserialize|serialize-to-js\.deserialize|funcster\.deepDeserialize)$/ }],
    python: [
      { name: /^(?:(?:pickle|cPickle|dill|cloudpickle|marshal)\.loads?|jsonpickle\.decode)$/ },
      {
        name: /^yaml\.(?:unsafe_)?load(?:_all)?$/,
        when: ({ args, keywords }) =>
          /^(?:$|(?:yaml\.)?C?(?:Unsafe)?Loader$)/.test((args[1] ?? keywords?.get('Loader'))?.text ?? ''),
        always: true,
      },
    ],
  },
  samples: {
    failing: [
      handler.py('import base64, pickle', 'cart = pickle.loads(base64.b64decode(request.cookies["cart"]))'),
      py('import yaml', 'settings = yaml.load(open("settings.yml"), Loader=yaml.Loader)'),
      handler.js("const { unserialize } = require('node-serialize');", 'res.json(unserialize(req.cookies.cart));'),
    ],
    passing: [
      handler.py('import json', 'cart = json.loads(request.cookies["cart"])'),
      handler.py('import yaml', 'cart = yaml.load(request.data, Loader=yaml.SafeLoader)'),
      py('import pickle', 'def clone(value):', '    return pickle.loads(pickle.dumps(value))'),
      handler.js('', 'res.json(JSON.parse(req.cookies.cart));'),
    ],
  },
};

export const INPUT_FLOW_RULES = [codeInjection, pathTraversal, ssrf, openRedirect, unsafeDeserialization].map(flowRule);
