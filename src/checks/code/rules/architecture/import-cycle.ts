import { type Change, reviewedFiles } from '../../../../core/change.ts';
import { plural } from '../../../../core/words.ts';
import { withinCap } from '../../../caps.ts';
import { isTestPath, languageOf } from '../../languages.ts';
import { type Import, scanImports } from '../../project/imports.ts';
import { isModule, isRealImport, moduleTexts, resolverFor } from '../../project/project.ts';
import type { Resolver } from '../../project/resolver.ts';
import { CART_JS, shop } from '../../project/samples.ts';
import { type CodeRule, type DiagnosticInit, defineRule, type WholeChange } from '../../rule.ts';
import { parseCached } from '../../syntax/cache.ts';
import type { Source } from '../../syntax/source.ts';

// Longer cycles usually pass through a central module, so no single import causes them.
const MAX_CYCLE_LENGTH = 5;
// A longer cycle is nearly always entered in an order that works.
const MAX_TIGHT_CYCLE_LENGTH = 3;
const MAX_FILES_READ = 2000;
const ID = 'architecture/import-cycle';

interface Edge extends Import {
  from: string;
  to: string;
}

async function edgesOf(from: string, imports: Import[], resolver: Resolver): Promise<Edge[]> {
  const edges: Edge[] = [];
  for (const found of imports.filter(({ isEager }) => isEager)) {
    const to = await resolver.resolve(from, found.specifier);
    // A package's `__init__` has always started loading before any of its modules.
    if (to && to !== from && isModule(to) && !/\.d\.ts$|__init__\.py$/.test(to)) edges.push({ ...found, from, to });
  }
  return edges;
}

/** The imports of every file within reach of `start`, read a level at a time. */
async function loadGraph(change: Change, start: Edge[], resolver: Resolver): Promise<Map<string, Edge[]>> {
  const graph = new Map<string, Edge[]>();
  let level = [...new Set(start.map(({ to }) => to))];
  for (let depth = 1; depth < MAX_CYCLE_LENGTH; depth++) {
    const notice = `The search for import cycles stopped after ${plural(MAX_FILES_READ, 'file')}.`;
    const paths = withinCap(level, Math.max(0, MAX_FILES_READ - graph.size), ID, notice);
    for await (const [path, text] of moduleTexts(change, paths, ID)) {
      graph.set(path, await edgesOf(path, scanImports(path, text), resolver));
    }
    const targets = level.flatMap((path) => graph.get(path) ?? []).map(({ to }) => to);
    level = [...new Set(targets)].filter((path) => !graph.has(path));
  }
  return graph;
}

function shortestCycle(first: Edge, graph: Map<string, Edge[]>): Edge[] | undefined {
  const seen = new Set([first.to]);
  const trails = [[first]];
  for (const trail of trails) {
    for (const edge of graph.get(trail.at(-1)?.to ?? '') ?? []) {
      if (edge.to === first.from) return [...trail, edge];
      if (!seen.has(edge.to) && trail.length + 1 < MAX_CYCLE_LENGTH) trails.push([...trail, edge]);
      seen.add(edge.to);
    }
  }
  return undefined;
}

/** When a file needs what it imports: as it loads, only later, or never, as TypeScript drops an import of types. */
function whenNeeded(source: Source, edge: Edge): 'load' | 'later' | 'never' {
  if (!isRealImport(source, edge)) return 'never';
  if (source.language === 'python') return edge.names.length > 0 ? 'load' : 'later';
  const bound = source.variables.all.filter(({ at }) => at.line === edge.line);
  const uses = source
    .all('identifier shorthand_property_identifier')
    .filter((node) => bound.some(({ name, at }) => name === node.text && !at.contains(node)));
  if (bound.length > 0 && uses.length === 0) return /\.[cm]?tsx?$/.test(source.path) ? 'never' : 'later';
  return uses.some((use) => !source.functionAround(use) && !source.enclosing(use, 'class_body export_clause'))
    ? 'load'
    : 'later';
}

async function describe(change: Change, cycle: Edge[]): Promise<DiagnosticInit<{ file: string; line: number }>[]> {
  const needs = await Promise.all(
    cycle.map(async (edge) => whenNeeded(parseCached(edge.from, (await change.head.text(edge.from)) ?? ''), edge)),
  );
  const [first] = cycle;
  if (!first || needs.includes('never')) return [];
  const canFail = languageOf(first.from) === 'python' ? needs.every((need) => need === 'load') : needs.includes('load');
  const route = [first.from, ...cycle.map(({ to }) => to)].map((path) => `\`${path}\``).join(' → ');
  return [
    {
      file: first.from,
      line: first.line,
      severity: canFail && cycle.length <= MAX_TIGHT_CYCLE_LENGTH ? 'medium' : 'low',
      description: `This import closes a cycle: ${route}. ${canFail ? 'One of them uses another while it loads, and may find it empty.' : 'It works only while none of them uses another as it loads.'}`,
      suggestion: 'Move what they share into a module that imports none of them.',
    },
  ];
}

const TYPE_IMPORT = "import { Cart } from './cart.js';\nexport const tax = (cart: Cart) => 0.2;\n";

export const importCycle = defineRule<CodeRule<WholeChange>>({
  id: ID,
  severity: 'medium',
  confidence: 'high',
  summary: 'A new import closes a cycle',
  explanation:
    'Covers cycles of up to five JavaScript or Python files. It is `low` unless there are at most three, and one of them needs another while it loads. Imports of types, and imports inside a function, do not count.',
  samples: {
    failing: [
      { ...shop.js({ 'prices.js': "import { rate } from './cart.js';\nexport const tax = rate;\n" }), line: 1 },
      { ...shop.py('from .cart import rate\ndef tax(): ...\n'), line: 1 },
    ],
    passing: [
      { base: CART_JS, head: { ...CART_JS, 'prices.ts': TYPE_IMPORT } },
      shop.py('def tax():\n    from .cart import rate\n'),
    ],
  },

  async find({ change, eachFile }) {
    const files = reviewedFiles(change).filter(({ path }) => isModule(path) && !isTestPath(path));
    const importsAt = async (side: 'base' | 'head', path = '') =>
      scanImports(path, (path && (await change[side].text(path))) || '');
    const added = await eachFile(files, async ({ path, basePath }) => {
      const old = await importsAt('base', basePath);
      const known = new Set(old.filter(({ isEager }) => isEager).map(({ specifier }) => specifier));
      const imports = await importsAt('head', path);
      return { old, fresh: imports.filter(({ isEager, specifier }) => isEager && !known.has(specifier)) };
    });
    if ([...added.values()].every(({ fresh }) => fresh.length === 0)) return [];

    const resolver = await resolverFor(change);
    const renamed = new Map(change.files.map(({ basePath, path }) => [basePath, path]));
    const newEdges: Edge[] = [];
    for (const { path, basePath = path } of files) {
      const { old = [], fresh = [] } = added.get(path) ?? {};
      const oldTargets = new Set((await edgesOf(basePath, old, resolver)).map(({ to }) => renamed.get(to) ?? to));
      newEdges.push(...(await edgesOf(path, fresh, resolver)).filter(({ to }) => !oldTargets.has(to)));
    }
    const graph = await loadGraph(change, newEdges, resolver);

    // A cycle that shares a file with an earlier one is left out, as one fix often breaks both.
    const reported = new Set<string>();
    const cycles = new Map<string, Edge[]>();
    for (const edge of newEdges) {
      const cycle = shortestCycle(edge, graph);
      if (!cycle || cycle.some(({ from }) => reported.has(from))) continue;
      for (const { from } of cycle) reported.add(from);
      cycles.set(edge.from, cycle);
    }
    const found = await eachFile(
      files.filter(({ path }) => cycles.has(path)),
      ({ path }) => describe(change, cycles.get(path) ?? []),
    );
    return [...found.values()].flat();
  },
});
