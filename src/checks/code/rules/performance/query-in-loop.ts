import { isToolingPath } from '../../languages.ts';
import { type Call, type CodeRule, defineRule, go, js, type Node, py, type Source } from '../../rule.ts';
import { isMigrationPath } from '../../sql/migrations.ts';
import { templateOf } from '../../syntax/template.ts';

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

const SELECT_USERS = ['func list() {', '\trows, _ := db.Query("SELECT id FROM users")'];
const overRows = (...body: string[]) =>
  go(...SELECT_USERS, '\tfor rows.Next() {', '\t\trows.Scan(&id)', ...body, '\t}', '}');

export const queryInLoop = defineRule<CodeRule>({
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
      ).failsAt(3),
      js(
        'const users = await User.find({});',
        'await Promise.all(users.map((user) => Post.find({ by: user.id })));',
      ).failsAt(2),
      js(
        "const users = await db.query('SELECT id FROM users');",
        'for (let i = 0; i < users.length; i++) {',
        "  await db.query('SELECT * FROM posts WHERE user_id = ?', [users[i].id]);",
        '}',
      ).failsAt(3),
      py('for user in User.objects.all():', '    posts = Post.objects.filter(user=user)').failsAt(2),
      overRows('\t\tdb.QueryRow("SELECT title FROM posts WHERE user_id = $1", id)').failsAt(7),
    ],
    passing: [
      js(
        'const users = await db.user.findMany();',
        'const posts = await db.post.findMany({ where: { userId: { in: users.map((user) => user.id) } } });',
      ),
      js('const users = await User.find({});', 'users.map((user) => posts.find((post) => post.by === user.id));'),
      py('for name in ("ann", "bo"):', '    user = User.objects.get(name=name)'),
      overRows(),
    ],
  },

  *find(source) {
    if (isToolingPath(source.path) || isMigrationPath(source.path) || RUNS_ONCE.test(source.path)) return;
    const reads = source.calls(/\./).filter((call) => isRead(source, call));
    const loops = source.dialect.loops + (source.language === 'javascript' ? ' arrow_function' : '');
    for (const { node, callee } of reads.length > 1 ? reads : []) {
      const words = new Set(node.text.match(/\w+/g));
      const loop = source.ancestors(node, loops).find((candidate) => {
        const { rows, names } = iterationOf(source, candidate);
        return (
          rows && !rows.contains(node) && names.some((name) => words.has(name)) && comesFromRead(source, rows, reads)
        );
      });
      if (!loop) continue;
      yield {
        node,
        oncePer: loop,
        identity: callee.text,
        description: 'This query runs once for each row of another, so a thousand rows cost a thousand round trips.',
        suggestion: 'Fetch what all the rows need in one query, with a join or an `IN` list.',
      };
    }
  },
});
