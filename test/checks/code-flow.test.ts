// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the strings are source code
import { describe, expect, test } from 'vitest';
import { codeCheck } from '../../src/checks/code/index.ts';
import { go, handler, js, py, ts } from '../../src/checks/code/rule.ts';
import { runCheck } from '../support/checks.ts';

async function security(sample) {
  const { diagnostics } = await runCheck(codeCheck, sample);
  return diagnostics
    .filter(({ rule }) => rule.startsWith('security/'))
    .map(({ rule, severity }) => `${rule.slice(9)} ${severity}`);
}

const CP = "const cp = require('child_process');";
const shell = (...body: string[]) => handler.js(CP, ...body);
const cases = (table: Record<string, unknown>) => Object.entries(table);

describe('request data is high', () => {
  test.each(
    cases({
      'a chain of variables': shell('const a = req.query.x;', 'const b = `-${a}`;', "cp.exec('ls ' + b.trim());"),
      'nested destructuring': shell('const { body: { dir = "." } } = req;', 'cp.exec(`ls ${dir}`);'),
      'a destructured request': js(CP, "app.get('/', ({ query }, res) => cp.exec('ls ' + query.dir));"),
      'a request by another name': js(CP, "app.get('/', (r, res) => cp.exec('ls ' + r.query.dir));"),
      'an addition in a branch': shell(
        "let line = 'ls';",
        "if (req.query.dir) line += ' ' + req.query.dir;",
        'cp.exec(line);',
      ),
      'a joined array': shell("cp.exec(['ls', req.query.dir].join(' '));"),
      'a pushed element': shell("const words = ['ls'];", 'words.push(req.query.dir);', "cp.exec(words.join(' '));"),
      'a loop': shell('for (const dir of req.body.dirs) cp.exec(`ls ${dir}`);'),
      'a callback': shell('req.body.dirs.forEach((dir) => cp.exec(`ls ${dir}`));'),
      'a promisified alias': handler.js(
        "const run = require('util').promisify(require('node:child_process').exec);",
        'await run(`ls ${req.query.dir}`);',
      ),
      'a test that vouches for nothing': shell(
        'const { dir } = req.query;',
        "if (!dir || typeof dir !== 'string' || dir === 'x') return;",
        'cp.exec(`ls ${dir}`);',
      ),
      'a check that comes too late': shell(
        'const { dir } = req.query;',
        'cp.exec(`ls ${dir}`);',
        'if (!DIRS.includes(dir)) return;',
      ),
      'a check of something else': shell(
        'const { dir, directory } = req.query;',
        'if (!DIRS.includes(directory)) return;',
        'cp.exec(`ls ${dir}`);',
      ),
      'a sanitiser for another use': handler.js(
        `${CP} const path = require('path');`,
        'cp.exec(`ls ${path.basename(req.query.dir)}`);',
      ),
      'a decorated parameter': ts(CP, 'class Files { list(@Query("dir") dir: string) { cp.exec(`ls ${dir}`); } }'),
      'a fetch-style handler': ts(
        CP,
        'export async function POST(request: Request) { const { dir } = await request.json(); cp.exec(`ls ${dir}`); }',
      ),
      'search parameters': ts(
        CP,
        "export function GET(request: Request) { const { searchParams } = new URL(request.url); cp.exec(`ls ${searchParams.get('dir')}`); }",
      ),
      'an aliased Python module': handler.py(
        'import subprocess as sp',
        'sp.call("ls " + request.form.get("dir", ""), shell=True)',
      ),
      'one side of a Python if': handler.py(
        'import os',
        'd = request.args["d"]',
        'if not d:',
        '    d = "."',
        'else:',
        '    os.system("ls " + d)',
      ),
      'a Django view': py('import os', 'def view(request):', '    os.system("ls %(d)s" % {"d": request.GET["d"]})'),
      'a decoded Go body': handler.go(
        'encoding/json os/exec',
        'var job Job',
        'json.NewDecoder(r.Body).Decode(&job)',
        'exec.Command("sh", "-c", "ls "+job.Dir)',
      ),
      'a gin handler': go(
        'import "os/exec"',
        'import "github.com/gin-gonic/gin"',
        'func list(c *gin.Context) { exec.CommandContext(c, "bash", "-c", c.Query("d")) }',
      ),
    }),
  )('through %s', async (_, sample) => {
    expect(await security(sample)).toEqual(['command-injection high']);
  });
});

test.each(
  cases({
    'a shadowed import': js(
      "import { exec } from 'child_process';",
      "app.get('/', (req, res) => { const exec = cache.exec; exec('a' + req.query.b); });",
    ),
    'an overwritten variable': shell('let dir = req.query.dir;', "dir = 'logs';", 'cp.exec(`ls ${dir}`);'),
    'a variable that both branches overwrite': shell(
      'let dir = req.query.dir;',
      "if (dir) { dir = 'a'; } else { dir = 'b'; }",
      'cp.exec(`ls ${dir}`);',
    ),
    'a variable of another block': shell('{ const dir = req.query.dir; }', 'cp.exec(`ls ${dir}`);'),
    'a choice between constants': shell("cp.exec(`ls ${req.query.all ? '-a' : ''}`);"),
    'a look-up table': shell('cp.exec(COMMANDS[req.query.name]);'),
    'a pattern test': shell(
      'const { id } = req.params;',
      'if (!/^\\d+$/.test(id)) throw new Error();',
      'cp.exec(`kill ${id}`);',
    ),
    'a test for equality': shell(
      'const { job } = req.query;',
      "if (job === 'a' || job === 'b') cp.exec(`make ${job}`);",
    ),
    'a validator that throws': shell('assertBranchName(req.query.ref);', 'cp.exec(`git log ${req.query.ref}`);'),
    'stripped characters': shell("cp.exec(`ls ${req.query.dir.replace(/[^\\w]/g, '')}`);"),
    'the safe property of an object': shell(
      "const job = { dir: 'logs', note: req.body.note };",
      'cp.exec(`ls ${job.dir}`);',
    ),
    'a numeric parameter': ts(CP, 'function stop(pid: number) { cp.exec(`kill ${pid}`); }'),
    'a tagged template': handler.js('', 'await db.query(sql`SELECT a FROM t WHERE b = ${req.query.b}`);'),
    'a query object': handler.js(
      '',
      "await db.query({ text: 'SELECT a FROM t WHERE b = $1', values: [req.query.b] });",
    ),
    'made placeholders': handler.js(
      '',
      "await db.query(`SELECT a FROM t WHERE b IN (${req.body.ids.map(() => '?').join(',')})`, req.body.ids);",
    ),
    'a Python number': handler.py(
      'import os',
      'n = request.args["n"]',
      'try:',
      '    n = int(n)',
      'except ValueError:',
      '    abort(400)',
      'os.system(f"kill {n}")',
    ),
    'a Python allow list': handler.py(
      'import os',
      'job = request.args["job"]',
      'if job not in JOBS:',
      '    abort(400)',
      'os.system("make " + job)',
    ),
    'a Go number': handler.go(
      'fmt strconv',
      'id, _ := strconv.Atoi(r.FormValue("id"))',
      'db.Query(fmt.Sprintf("SELECT a FROM t WHERE id = %v", id))',
    ),
    'a test file': { head: { 'app.test.js': `${CP}\napp.get('/', (req, res) => cp.exec(req.query.line));\n` } },
  }),
)('stays quiet for %s', async (_, sample) => {
  expect(await security(sample)).toEqual([]);
});

test('text that looks like a conflict hides nothing', async () => {
  const prompt = `const prompt = \`\n${'<'.repeat(7)} SEARCH\n${'='.repeat(7)}\n\`;`;
  expect(await security(shell(prompt, 'cp.exec(req.query.line);'))).toEqual(['command-injection high']);
});

test('a plain parameter is medium', async () => {
  expect(await security(js(CP, 'function list({ dir }) { cp.exec(`ls ${dir}`); }'))).toEqual([
    'command-injection medium',
  ]);
});

describe('only what the change brought in', () => {
  const route = (value: string) =>
    `${CP}\napp.get('/', (req, res) => {\n  const dir = ${value};\n  cp.exec('ls ' + dir);\n});\n`;
  const risky = route('req.query.dir');

  test('code that moved to another file and was reformatted is not new', async () => {
    const reformatted = risky.replaceAll("'", '"').replaceAll(';', '').replaceAll('\n  ', '\n\t\t');
    expect(await security({ base: { 'a.js': risky }, head: { 'a.js': '\n', 'b.js': reformatted } })).toEqual([]);
  });

  test('an untouched line that the change made dangerous is', async () => {
    expect(await security({ base: { 'a.js': route("'logs'") }, head: { 'a.js': risky } })).toEqual([
      'command-injection high',
    ]);
  });

  test.each([
    ['CRLF', Buffer.from(risky.replaceAll('\n', '\r\n'))],
    ['UTF-16', Buffer.from(`\ufeff${risky}`, 'utf16le')],
  ])('a file saved with %s gives the same finding', async (_, bytes) => {
    const found = async (content) => (await runCheck(codeCheck, { head: { 'A.JS': content } })).diagnostics;
    expect(await found(risky)).toHaveLength(1);
    expect(await found(bytes)).toEqual(await found(risky));
  });
});
