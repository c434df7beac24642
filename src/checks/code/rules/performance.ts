import { isToolingPath } from '../languages.ts';
import { type CodeRule, go, handler, js, py, quote } from '../rule.ts';
import { isMigrationPath } from '../sql/migrations.ts';
import { isAsync } from '../syntax/dialect.ts';
import type { Node } from '../syntax/node.ts';
import type { Call, Source } from '../syntax/source.ts';
import { templateOf } from './rewrite.ts';

const ORM_READ =
  /\.(?:find(?:Many|Unique|First|All|One|ById|ByPk)\w*|objects\.(?:get|filter|all)(?:\(\)\.\w+)*|query(?:\(\))?\.(?:\w+\(\)\.)*(?:all|first|one|get|one_or_none))$/;
const SQL_CALL = /\.(?:query|execute|all|get|fetch\w*|Query(?:Row)?x?(?:Context)?)$/;
const RUNS_ONCE = /(?:^|[/_.-])(?:migrat(?:e|ions?)|backfills?|seed(?:er)?s?)[/_.-]/i;

function isRead(source: Source, { name, args }: Call): boolean {
  if (ORM_READ.test(name)) return true;
  // A model's or a collection's `find` takes a filter, where an array's takes a function.
  if (name.endsWith('.find') && source.language === 'javascript') return args.length === 0 || !!args[0]?.is('object');
  return (
    SQL_CALL.test(name) &&
    args.slice(0, 2).some((value) => /^\s*select\s/i.test(templateOf(source.piecesOf(value)).text))
  );
}

/** Whether `rows` is, or is taken from, the result of one of `reads`. */
function comesFromRead(source: Source, rows: Node, reads: Call[], depth = 0): boolean {
  if (reads.some(({ node }) => rows.contains(node))) return true;
  const root = /^\w+/.exec(rows.text.replace(/^await\s+/, ''))?.[0] ?? '';
  // A cursor holds the rows of the statement that it last ran.
  if (/\.fetchall\(\)$/.test(rows.text))
    return reads.some(({ node, callee }) => node.end < rows.start && callee.text === `${root}.execute`);
  return (
    depth < 3 &&
    source.variables
      .reaching(root, rows)
      .some(({ value, how }) => how === 'assignment' && value && comesFromRead(source, value, reads, depth + 1))
  );
}

/** What a loop or a callback runs over, and the names of one element. */
function iterationOf(source: Source, loop: Node): { rows?: Node; names: string[] } {
  const namesIn = (node: Node | undefined): string[] => node?.text.match(/\w+/g) ?? [];
  if (source.language === 'go') {
    const [head] = loop.children;
    const scanned = loop.text.match(/(?<=&)\w+/g) ?? [];
    return head?.is('range_clause')
      ? { rows: head.field('right'), names: namesIn(head.field('left')) }
      : { rows: head?.text.endsWith('.Next()') ? head : undefined, names: scanned };
  }
  if (loop.is('arrow_function')) {
    const callee = loop.parent?.parent?.field('function');
    const rows = callee && /\.(?:map|forEach)$/.test(callee.text) ? callee.field('object') : undefined;
    return { rows, names: namesIn(loop.field('parameters') ?? loop.field('parameter')) };
  }
  const bound = loop.is('for_statement') && source.language === 'javascript' ? loop.field('condition') : undefined;
  if (bound) {
    const [index, limit] = (bound.is('expression_statement') ? bound.children[0] : bound)?.children ?? [];
    return { rows: limit?.text.endsWith('.length') ? limit : undefined, names: namesIn(index) };
  }
  const head = loop.children.find((child) => child.is('for_in_clause')) ?? loop;
  return { rows: head.field('right'), names: namesIn(head.field('left')) };
}

export const queryInLoop: CodeRule = {
  id: 'performance/query-in-loop',
  severity: 'medium',
  confidence: 'high',
  summary: 'A query runs for each row of another query',
  explanation:
    'The number of round trips grows with the table. Loops over anything else, and migrations and scripts, are left alone.',
  languages: {
    javascript: /select\s|\.find[A-Z]|\.find\([{)]/i,
    python: /select\s|\.objects\.|\.query\b/i,
    go: /select\s/i,
  },
  samples: {
    failing: [
      js(
        'const users = await db.user.findMany();',
        'for (const user of users) {',
        '  user.posts = await db.post.findMany({ where: { userId: user.id } });',
        '}',
      ),
      js('const users = await User.find({});', 'await Promise.all(users.map((user) => Post.find({ by: user.id })));'),
      js(
        "const users = await db.query('SELECT id FROM users');",
        'for (let i = 0; i < users.length; i++) {',
        "  await db.query('SELECT * FROM posts WHERE user_id = ?', [users[i].id]);",
        '}',
      ),
      py('for user in User.objects.all():', '    posts = Post.objects.filter(user=user)'),
      go(
        'func list() {',
        '\trows, _ := db.Query("SELECT id FROM users")',
        '\tfor rows.Next() {',
        '\t\trows.Scan(&id)',
        '\t\tdb.QueryRow("SELECT title FROM posts WHERE user_id = $1", id)',
        '\t}',
        '}',
      ),
    ],
    passing: [
      js(
        'const users = await db.user.findMany();',
        'const posts = await db.post.findMany({ where: { userId: { in: users.map((user) => user.id) } } });',
      ),
      js('const users = await User.find({});', 'users.map((user) => posts.find((post) => post.by === user.id));'),
      py('for name in ("ann", "bo"):', '    user = User.objects.get(name=name)'),
      go(
        'func list() {',
        '\trows, _ := db.Query("SELECT id FROM users")',
        '\tfor rows.Next() {',
        '\t\trows.Scan(&id)',
        '\t}',
        '}',
      ),
    ],
  },

  *find(source) {
    if (isToolingPath(source.path) || isMigrationPath(source.path) || RUNS_ONCE.test(source.path)) return;
    const reads = source.calls(/\./).filter((call) => isRead(source, call));
    const reported = new Set<Node>();
    const loops = source.dialect.loops + (source.language === 'javascript' ? ' arrow_function' : '');
    for (const { node, callee } of reads.length > 1 ? reads : []) {
      const words = new Set(node.text.match(/\w+/g));
      const loop = source.ancestors(node, loops).find((candidate) => {
        const { rows, names } = iterationOf(source, candidate);
        return (
          rows && !rows.contains(node) && names.some((name) => words.has(name)) && comesFromRead(source, rows, reads)
        );
      });
      if (!loop || reported.has(loop)) continue;
      reported.add(loop);
      yield {
        node,
        identity: callee.text,
        description: 'This query runs once for each row of another, so a thousand rows cost a thousand round trips.',
        suggestion: 'Fetch what all the rows need in one query, with a join or an `IN` list.',
      };
    }
  },
};

const BLOCKS_NODE =
  /^(?:(?:fs|fs-extra)\.(?:read|write|append|copy|cp|rm)\w*|child_process\.\w+|crypto\.(?:pbkdf2|scrypt)|bcrypt(?:js)?\.(?:hash|compare)|zlib\.\w+)Sync$/;
const BLOCKS_PYTHON =
  /^(?:time\.sleep|requests\.(?:Session\(\)\.)?(?:get|post|put|patch|delete|head|request)|httpx\.(?:get|post|put|patch|delete)|urllib\.request\.urlopen|subprocess\.(?:run|call|check_call|check_output)|os\.system)$/;
const SERVER_LIBRARY = /['"](?:express|fastify|koa|hono|@nestjs\/common|next\/server)['"]/;

function isHandler(owner: Node): boolean {
  const parameters = owner.field('parameters')?.text ?? '';
  return /^\(\s*_?req(?:uest)?\b[^,]*,\s*_?(?:res|response|reply)\b|^\(\s*ctx\b[^,]*,\s*next\b|:\s*NextRequest\b/.test(
    parameters,
  );
}

export const blockingCall: CodeRule = {
  id: 'performance/blocking-call',
  severity: 'medium',
  confidence: 'high',
  summary: 'A blocking call holds up an event loop',
  explanation:
    'Synchronous I/O in a Node request handler or an async function of a server, and sleeping, HTTP or a subprocess in a Python `async def`. In other async JavaScript it is `low`. Start-up code and scripts are left alone.',
  languages: { javascript: /Sync\b/, python: /async def/ },
  samples: {
    failing: [
      handler.js("import fs from 'fs';", "res.send(fs.readFileSync('page.html'));"),
      py('import time', 'async def poll():', '    time.sleep(5)'),
    ],
    passing: [
      handler.js("import fs from 'fs';\nconst page = fs.readFileSync('page.html');", 'res.send(page);'),
      py('import asyncio, time', 'async def poll():', '    await asyncio.to_thread(lambda: time.sleep(5))'),
    ],
  },

  *find(source) {
    if (isToolingPath(source.path) || source.text.startsWith('#!')) return;
    const isPython = source.language === 'python';
    const reported = new Set<Node>();
    for (const { node, name } of source.calls(isPython ? BLOCKS_PYTHON : BLOCKS_NODE)) {
      const owner = source.functionAround(node);
      if (!owner || reported.has(owner) || /^(?:main|start|init|setup|bootstrap)/.test(source.functionName(owner)))
        continue;
      const inHandler = !isPython && source.ancestors(node, source.dialect.functions).some(isHandler);
      if (!inHandler && !isAsync(owner)) continue;
      reported.add(owner);
      yield {
        node,
        // Another call of the same library, as `execFileSync` for `execSync`, blocks no more than the old one did.
        identity: name.split('.', 1)[0],
        severity: isPython || inHandler || SERVER_LIBRARY.test(source.text) ? 'medium' : 'low',
        description: `${quote(name)} blocks the event loop, so every other ${inHandler ? 'request' : 'task'} waits until it is done.`,
        suggestion: isPython
          ? 'Await the async form of the call, or run it with `asyncio.to_thread`.'
          : 'Await the asynchronous form of the call.',
      };
    }
  },
};

export const deferInLoop: CodeRule = {
  id: 'performance/defer-in-loop',
  severity: 'medium',
  confidence: 'high',
  summary: '`defer` is used in a loop',
  explanation:
    'Deferred calls run when the function returns, not when the round ends. A round that goes on to leave the loop is left alone.',
  languages: { go: /\bdefer\b/ },
  samples: {
    failing: [
      go(
        'func read(names []string) {',
        '\tfor _, name := range names {',
        '\t\tfile := open(name)',
        '\t\tdefer file.Close()',
        '\t}',
        '}',
      ),
    ],
    passing: [
      go(
        'func read(names []string) {',
        '\tfor _, name := range names {',
        '\t\tfunc() {',
        '\t\t\tfile := open(name)',
        '\t\t\tdefer file.Close()',
        '\t\t}()',
        '\t}',
        '}',
      ),
    ],
  },

  *find(source) {
    for (const node of source.all('defer_statement')) {
      if (!source.enclosing(node, `for_statement ${source.dialect.functions}`)?.is('for_statement')) continue;
      if (node.parent?.children.at(-1)?.is('return_statement', 'break_statement')) continue;
      yield {
        node,
        description:
          'This runs when the function returns, not when the round ends, so every round holds its resource until then.',
        suggestion:
          'Move the body of the loop into a function of its own, or release the resource at the end of the round.',
      };
    }
  },
};
