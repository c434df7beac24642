// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the strings are source code
import { expect, test } from 'vitest';
import { codeCheck } from '../../src/checks/code/index.ts';
import { applyFix } from '../../src/core/finding.ts';
import { runCheck } from '../support/checks.ts';

async function fixed(path: string, text: string) {
  const config = { rules: { 'performance/blocking-call': 'off' } };
  const { diagnostics } = await runCheck(codeCheck, { head: { [path]: text } }, { config });
  expect(diagnostics).toHaveLength(1);
  return diagnostics[0].fix && applyFix(text, diagnostics[0].fix);
}

const route = (head: string, line: string) => `${head}\n// 😀 é\napp.get('/', (req, res) => {\n  ${line}\n});\n`;
const CP = "import cp from 'node:child_process';";
const PG = "const { Pool } = require('pg'); const db = new Pool();";
const MYSQL = "const db = require('mysql2').createPool({});";

test.each([
  [CP, 'cp.exec(`git log ${req.query.ref}`, () => {});', "cp.execFile('git', ['log', req.query.ref], () => {});"],
  [CP, 'cp.execSync(`du "/srv/${req.query.dir}"`);', "cp.execFileSync('du', [`/srv/${req.query.dir}`]);"],
  [
    PG,
    "db.query(`SELECT a FROM t WHERE b = '${req.body.b}' AND c > ${req.body.c}`);",
    "db.query('SELECT a FROM t WHERE b = $1 AND c > $2', [req.body.b, req.body.c]);",
  ],
  [
    MYSQL,
    "db.query('DELETE FROM t WHERE id = ' + req.params.id, () => {});",
    "db.query('DELETE FROM t WHERE id = ?', [req.params.id], () => {});",
  ],
])('mends %s %s', async (head, before, after) => {
  expect(await fixed('a.ts', route(head, before))).toBe(route(head, after));
});

test('taking a fix brings in no finding of another rule', async () => {
  const before = route(CP, 'res.send(cp.execSync(`git log ${req.query.ref}`));');
  const change = { base: { 'a.js': before }, head: { 'a.js': await fixed('a.js', before) } };
  expect((await runCheck(codeCheck, change)).diagnostics).toEqual([]);
});

test('a fix imports what it calls', async () => {
  expect(await fixed('a.js', route("import { exec } from 'child_process';", 'exec(`ls ${req.query.dir}`);'))).toBe(
    route("import { execFile } from 'child_process';", "execFile('ls', [req.query.dir]);"),
  );
});

test.each([
  [CP, 'cp.exec(`git log ${req.query.ref} | head`);'],
  [CP, 'cp.exec(`ls *.${req.query.type}`);'],
  [CP, 'cp.exec(`ssh host ${req.query.job}`);'],
  [CP, 'cp.exec(`${req.query.tool} --version`);'],
  [CP, "cp.exec(`ls ${req.query.dir}`, { shell: '/bin/zsh' });"],
  [PG, "db.query(`SELECT a FROM t WHERE b LIKE '%${req.query.b}%'`);"],
  [PG, "db.query(`SELECT a FROM t WHERE b = 'x = ${req.query.b} '`);"],
  [PG, 'db.query(`SELECT a FROM t ORDER BY ${req.query.b}`);'],
  [PG, 'db.query(`SELECT a FROM t WHERE a = $1 AND b = ${req.query.b}`, [1]);'],
  ['', 'db.query(`SELECT a FROM t WHERE b = ${req.query.b}`);'],
])('offers prose only for %s %s', async (head, line) => {
  expect(await fixed('a.js', route(head, line))).toBeUndefined();
});
