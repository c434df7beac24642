import { findFlows, type Sinks } from '../../flow/sinks.ts';
import { type CodeRule, defineRule, handler, py } from '../../rule.ts';

const FS = "import fs from 'node:fs/promises';\nimport path from 'node:path';";

const SINKS: Sinks = {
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
};

export const pathTraversal = defineRule<CodeRule>({
  id: 'security/path-traversal',
  severity: 'high',
  confidence: 'high',
  summary: 'Request data chooses a file',
  explanation:
    'A value with `../` in it leaves the intended folder, also through `join`. Taking the base name, or checking the prefix of the result, is safe.',
  languages: {
    javascript: /\bfs\b|sendFile|download/,
    python: /open\(|send_file|FileResponse|\bos\.|shutil|Path|\.save\(/,
    go: /\bos\.|ioutil|ServeFile|\.File\(/,
  },
  samples: {
    failing: [
      handler.js(FS, 'res.end(await fs.readFile(path.join(ROOT, req.query.name)));').failsAt(4),
      handler.py('import os', 'return open(os.path.join(ROOT, request.args["name"])).read()').failsAt(4),
      py(
        'from pathlib import Path',
        '@app.get("/notes")',
        'def note(name: str):',
        '    return (Path(ROOT) / name).read_text()',
      ).failsAt(4),
      handler.go('os path/filepath', 'os.ReadFile(filepath.Join(root, r.URL.Query().Get("name")))').failsAt(7),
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

  find: (source) =>
    findFlows(source, SINKS, {
      kind: 'path',
      consequence:
        'becomes part of a file path, so a value with `../` in it reaches files outside the intended folder.',
      advice: 'Take the base name of the value, or resolve the path and check that it is still inside the folder.',
    }),
});
