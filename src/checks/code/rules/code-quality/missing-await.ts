import { type Call, type CodeRule, defineRule, js, type Node, py, quote, replace, type Source } from '../../rule.ts';
import { isAsync } from '../../syntax/dialect.ts';
import { decoratorsOf } from '../../syntax/python.ts';

const KNOWN_ASYNC =
  /^(?:fetch|fs(?:\/|\.)promises\.(?!watch|glob)\w+|timers\/promises\.setTimeout|asyncio\.(?:sleep|wait_for))$/;

/** The async function of this file that a call goes to. */
function asyncTarget(source: Source, { callee }: Call): Node | undefined {
  const method = /^(?:this|self)\.(#?\w+)$/.exec(callee.text)?.[1];
  let target: Node | undefined;
  if (method) {
    const owner = source.enclosing(callee, source.language === 'python' ? 'class_definition' : 'class_body');
    const members = (owner?.is('class_body') ? owner : owner?.field('body'))?.children ?? [];
    target = members.find((member) => isAsync(member) && member.field('name')?.text === method);
  } else if (callee.is('identifier') && source.variables.writesOf(callee.text, callee).length === 1) {
    target = source.valueBehind(callee);
  }
  if (!target || !isAsync(target) || decoratorsOf(target).length > 0) return undefined;
  return /^[^(]*\*/.test(target.text) || /\byield\b/.test(target.text) ? undefined : target;
}

const isBracketOrNot = (node: Node): boolean =>
  node.is('parenthesized_expression', 'not_operator') || (node.is('unary_expression') && node.text.startsWith('!'));

/** What goes wrong if the code around a promise treats it as its result. */
function misuseOf(node: Node): string | undefined {
  let tested = node;
  while (tested.parent && isBracketOrNot(tested.parent)) tested = tested.parent;
  const isAsserted = tested.parent?.is('assert_statement') && tested.parent.children[0] === tested;
  if (isAsserted || tested.parent?.field('condition') === tested) return 'is always true as a condition';
  const property = node.parent?.field('object') === node ? node.parent.children[1]?.text : undefined;
  const isOwn = /^(?:then|catch|finally|close|send|throw|cancel|abort|__\w+|cr_\w+)$/.test(property ?? '');
  return property && !isOwn && node.parent?.is('member_expression', 'attribute')
    ? `has no ${quote(property)}`
    : undefined;
}

/** The first use of the variable that a call's result is kept in. A test of it may just ask whether it is set. */
function misuseThroughVariable(source: Source, call: Node): string | undefined {
  const name = call.parent?.is('variable_declarator', 'assignment') ? call.parent.children[0] : undefined;
  if (name?.is('object_pattern')) return 'has none of these properties';
  if (!name?.is('identifier') || source.variables.writesOf(name.text, call).length !== 1) return undefined;
  const rest = { start: call.end, end: (source.functionAround(call) ?? source.root).end };
  const use = source.within(rest, 'identifier').find(({ text }) => text === name.text);
  return use && source.variables.writesOf(name.text, use)[0]?.value === call ? misuseOf(use) : undefined;
}

const RUNS_IN_BACKGROUND = /^(?:this\.)?(?:refresh|refetch|reload|prefetch|preload)(?![a-z])/;

/** A promise is often dropped on purpose, so it counts only in an async function, with no sign of that intent. */
function misuseAsStatement(source: Source, { node, callee }: Call, target: Node | undefined): string | undefined {
  if (!node.parent?.is('expression_statement')) return undefined;
  if (source.language === 'python') return 'never runs';
  const owner = source.functionAround(node);
  const handlesOwnErrors =
    !!target && (/\bcatch\b/.test(target.text) || !/\bawait\b|\bthrow\b|\breturn\b/.test(target.text));
  const before = source.text.slice(Math.max(0, node.start - 200), node.start).trimEnd();
  const isExplained = before.slice(before.lastIndexOf('\n') + 1).includes('//');
  const isMeant = handlesOwnErrors || isExplained || RUNS_IN_BACKGROUND.test(callee.text) || callee.text === 'fetch';
  if (!isAsync(owner) || owner === target || isMeant) return undefined;
  return 'is dropped: the next line runs before the work is done, and a failure is an unhandled rejection';
}

/** The calls that are not awaited, and whose name is that of an async function here or may be a known one. */
function candidateCalls(source: Source): Call[] {
  const names = new Set(
    source
      .all(source.dialect.functions)
      .filter(isAsync)
      .map((owner) => source.functionName(owner)),
  );
  return source.all(source.dialect.calls).flatMap((node) => {
    const callee = /^(?:this\.|self\.)?([\w$#.]+)[(<]/.exec(node.text)?.[1] ?? '';
    const isCandidate = names.has(callee) || /fetch$|^fs|File$|dir$|stat$|unlink$|sleep$|wait_for$/.test(callee);
    return isCandidate && !source.text.endsWith('await ', node.start) ? (source.callAt(node) ?? []) : [];
  });
}

export const missingAwait = defineRule<CodeRule>({
  id: 'code-quality/missing-await',
  severity: 'medium',
  confidence: 'high',
  summary: 'The result of an async function is used, or dropped, without `await`',
  explanation:
    'Covers async functions and methods of the same file, and a few from the standard library. A promise that is returned, kept, passed on or marked with `void` is left alone, and so is one whose function handles its own errors.',
  fixable: true,
  files: 'all',
  languages: { javascript: /\basync\b|fetch\(/, python: /\basync\b/ },
  samples: {
    failing: [
      js(
        'async function isAdmin(user) {',
        '  return (await roleOf(user)) === ADMIN;',
        '}',
        'async function erase(user) {',
        '  if (isAdmin(user)) await eraseAll();',
        '}',
      ).failsAt(5, '  if (await isAdmin(user)) await eraseAll();'),
      js('async function load() {', '  const response = fetch(URL);', '  return response.json();', '}').failsAt(
        2,
        '  const response = await fetch(URL);',
      ),
      py('class Orders:', '    async def save(self): ...', '    async def pay(self):', '        self.save()').failsAt(
        4,
        '        await self.save()',
      ),
    ],
    passing: [
      js(
        'async function save() {',
        '  await write();',
        '}',
        'async function pay() {',
        '  const saving = save();',
        '  void save();',
        '  await saving;',
        '  return save();',
        '}',
      ),
      py(
        'import asyncio',
        'async def save(): ...',
        'async def pay():',
        '    await save()',
        '    asyncio.create_task(save())',
      ),
    ],
  },

  *find(source) {
    for (const call of candidateCalls(source)) {
      const target = asyncTarget(source, call);
      if (!target && !KNOWN_ASYNC.test(call.name)) continue;
      const { node } = call;
      const misuse = misuseOf(node) ?? misuseThroughVariable(source, node) ?? misuseAsStatement(source, call, target);
      if (!misuse) continue;
      const awaited = node.parent?.field('object') === node ? `(await ${node.text})` : `await ${node.text}`;
      const canFix =
        isAsync(source.functionAround(node)) &&
        !(awaited.startsWith('(') && /\n\s*$/.test(source.text.slice(Math.max(0, node.start - 80), node.start)));
      yield {
        node,
        identity: call.callee.text,
        description: `${quote(call.callee)} is async. Without \`await\` it gives a ${source.language === 'python' ? 'coroutine' : 'promise'}, which ${misuse}.`,
        suggestion: 'Add `await`.',
        edits: canFix ? [replace(node, awaited)] : undefined,
      };
    }
  },
});
