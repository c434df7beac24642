import {
  type Dialect,
  either,
  indexShape,
  joined,
  memberShape,
  OTHER,
  operands,
  type Piece,
  type Shape,
  type Write,
} from './dialect.ts';
import { BRACE_FIELD, formatted, PERCENT_FIELD } from './format.ts';
import type { Node } from './node.ts';
import type { Tree } from './tree.ts';

const FUNCTIONS = 'function_definition lambda';
const COMPREHENSIONS = 'list_comprehension set_comprehension dictionary_comprehension generator_expression';
const WRITES = `${FUNCTIONS} class_definition import_statement import_from_statement assignment augmented_assignment named_expression for_statement for_in_clause as_pattern`;

export const python: Dialect = {
  calls: 'call',
  functions: FUNCTIONS,
  scopes: `${FUNCTIONS} class_definition ${COMPREHENSIONS}`,
  branches: `${FUNCTIONS} block`,
  tests: 'if_statement elif_clause conditional_expression assert_statement',
  loops: `for_statement while_statement ${COMPREHENSIONS}`,
  common: `${WRITES} boolean_operator comparison_operator except_clause default_parameter typed_default_parameter return_statement raise_statement break_statement continue_statement`,
  hoists: true,
  shapeOf,
  writes,
};

function shapeOf(node: Node): Shape {
  switch (node.kind) {
    case 'identifier':
      return { is: 'name' };
    case 'attribute':
      return memberShape(node.field('object'), node.field('attribute'));
    case 'subscript':
      return indexShape(node.field('value'), node.field('subscript'));
    case 'call':
      return callShape(node);
    case 'string':
      return {
        is: 'text',
        pieces: node.children.slice(1, -1).map((part): Piece => part.field('expression') ?? part.text),
        isLossy: /\{[^{}]*[!:=][^{}]*\}|\{\{/.test(node.text),
      };
    case 'concatenated_string':
      return { is: 'text', pieces: node.children };
    case 'binary_operator':
      return operatorShape(node);
    case 'boolean_operator':
      return either(node.field('left'), node.field('right'));
    case 'conditional_expression':
      return either(node.children[0], node.children[2]);
    case 'parenthesized_expression':
    case 'await':
    case 'list_splat':
    case 'dictionary_splat':
    case 'type':
      return either(node.children[0]);
    case 'list':
    case 'tuple':
    case 'set':
    case 'expression_list':
      return { is: 'list', items: node.children };
    case 'dictionary':
      return { is: 'record', entries: entriesOf(node) };
    default:
      return OTHER;
  }
}

function entriesOf(dictionary: Node): Map<string, Node> {
  const keyOf = (pair: Node): string => (pair.field('key') ?? pair).text.replace(/^['"]|['"]$/g, '');
  return new Map(dictionary.children.map((pair) => [keyOf(pair), pair.field('value') ?? pair]));
}

/** The text of a string literal with nothing interpolated. */
function literalOf(node: Node | undefined): string | undefined {
  if (node?.is('parenthesized_expression', 'concatenated_string')) {
    const parts = node.children.map(literalOf);
    return parts.includes(undefined) ? undefined : parts.join('');
  }
  if (node?.kind !== 'string') return undefined;
  const parts = node.children.slice(1, -1);
  return parts.some((part) => part.is('interpolation')) ? undefined : parts.map((part) => part.text).join('');
}

function operatorShape(node: Node): Shape {
  const operator = node.field('operator')?.text;
  if (operator === '+') return { is: 'text', pieces: operands(node, '+') };
  // `pathlib` joins with it.
  if (operator === '/') return joined(operands(node, '/'), '/');
  const [left, right] = [node.field('left'), node.field('right')];
  if (operator !== '%' || !left || !right) return OTHER;
  const format = literalOf(left);
  if (format === undefined) return { is: 'text', pieces: [left, right], isLossy: true };
  const named = right.is('dictionary') ? entriesOf(right) : undefined;
  return formatted(format, PERCENT_FIELD, right.is('tuple') ? right.children : [right], named);
}

function callShape(node: Node): Shape {
  const [callee, list] = [node.field('function'), node.field('arguments')];
  if (!callee || !list) return OTHER;
  const args: Node[] = [];
  const keywords = new Map<string, Node>();
  for (const argument of list.is('argument_list') ? list.children : [list]) {
    if (argument.is('keyword_argument'))
      keywords.set(argument.field('name')?.text ?? '', argument.field('value') ?? argument);
    else if (argument.is('dictionary_splat')) keywords.set('**', argument);
    else args.push(argument);
  }
  const literal = /['")]\s*\.(?:format|join)$/.test(callee.text) ? literalOf(callee.field('object')) : undefined;
  if (literal !== undefined && callee.text.endsWith('format')) return formatted(literal, BRACE_FIELD, args, keywords);
  if (literal !== undefined && args[0]?.is('list', 'tuple')) return joined(args[0].children, literal);
  return { is: 'call', callee, args, keywords };
}

function* writes(tree: Tree): Iterable<Write> {
  for (const at of tree.all(WRITES)) {
    switch (at.kind) {
      case 'import_statement':
      case 'import_from_statement':
        yield* imports(at);
        break;
      case 'assignment':
        yield* bind(at.field('left'), { how: 'assignment', at, declares: true, value: at.field('right') });
        break;
      case 'augmented_assignment':
        yield* bind(at.field('left'), { how: 'addition', at, declares: false, value: at.field('right') });
        break;
      case 'named_expression':
        yield* bind(at.field('name'), { how: 'assignment', at, declares: true, value: at.field('value') });
        break;
      case 'as_pattern':
        yield* bind(at.field('alias')?.children[0], { how: 'assignment', at, declares: true, value: at.children[0] });
        break;
      case 'for_statement':
      case 'for_in_clause': {
        const left = at.field('left');
        if (left) yield* bind(left, { how: 'element', at: left, declares: true, value: at.field('right') });
        break;
      }
      default:
        if (!at.is('lambda'))
          yield { name: at.field('name')?.text ?? '', how: 'definition', at, declares: true, value: at };
        yield* parameters(at);
    }
  }
}

function* imports(at: Node): Iterable<Write> {
  const module = at.field('module_name')?.text;
  for (const item of at.fields('name')) {
    const [imported = '', alias] = item.text.split(/\s+as\s+/);
    const name = alias ?? imported.split('.')[0] ?? '';
    const qualified = module ? `${module.replace(/\.$/, '')}.${imported}` : alias ? imported : name;
    yield { name, how: 'import', at, declares: true, qualified };
  }
}

export function decoratorsOf(definition: Node): Node[] {
  return definition.parent?.is('decorated_definition') ? definition.parent.children.slice(0, -1) : [];
}

function* parameters(owner: Node): Iterable<Write> {
  const list = owner.field('parameters')?.children ?? [];
  const decorators = list.length > 0 ? decoratorsOf(owner).map(({ text }) => `${text}\n`) : [];
  for (const at of list) {
    const name = /^\**([\p{L}\p{N}_]+)/u.exec(at.text)?.[1];
    if (!name) continue;
    yield { name, how: 'parameter', at, declares: true, qualified: `@${name}`, marks: decorators.join('') + at.text };
  }
}

function* bind(target: Node | undefined, write: Omit<Write, 'name'>): Iterable<Write> {
  if (target?.is('identifier')) {
    yield { ...write, name: target.text };
  } else if (target?.is('pattern_list', 'tuple_pattern', 'list_pattern', 'tuple')) {
    const values =
      write.how === 'assignment' && write.value?.is('expression_list', 'tuple') ? write.value.children : [];
    for (const [index, item] of target.children.entries()) {
      yield* bind(item, values[index] ? { ...write, value: values[index] } : { ...write, path: [String(index)] });
    }
  }
}
