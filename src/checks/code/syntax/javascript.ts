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
import type { Node } from './node.ts';
import type { Tree } from './tree.ts';

const FUNCTIONS =
  'function_declaration function_expression arrow_function method_definition generator_function generator_function_declaration';
const WRITES = `${FUNCTIONS} class_declaration import_statement variable_declarator assignment_expression augmented_assignment_expression for_in_statement catch_clause`;
const RESPONSE_NAME = /^_?(?:res|resp|response|reply)\b/;

export const javascript: Dialect = {
  calls: 'call_expression new_expression',
  functions: FUNCTIONS,
  scopes: `${FUNCTIONS} statement_block for_statement for_in_statement catch_clause`,
  branches: `${FUNCTIONS} if_statement else_clause statement_block switch_case switch_default ternary_expression`,
  tests: 'if_statement ternary_expression switch_statement',
  loops: 'for_statement for_in_statement while_statement do_statement',
  common: `${WRITES} import_specifier binary_expression return_statement throw_statement break_statement continue_statement`,
  hoists: true,
  shapeOf,
  writes,
};

function shapeOf(node: Node): Shape {
  switch (node.kind) {
    case 'identifier':
    case 'shorthand_property_identifier':
    case 'this':
      return { is: 'name' };
    case 'member_expression':
      return memberShape(node.field('object'), node.field('property'));
    case 'subscript_expression':
      return indexShape(node.field('object'), node.field('index'));
    case 'call_expression':
    case 'new_expression':
      return callShape(node);
    case 'string':
      return { is: 'text', pieces: [node.text.slice(1, -1)] };
    case 'template_string':
      return {
        is: 'text',
        pieces: node.children.map((part): Piece => (part.is('template_substitution') && part.children[0]) || part.text),
      };
    case 'binary_expression': {
      const operator = node.field('operator')?.text ?? '';
      if (operator === '+') return { is: 'text', pieces: operands(node, '+') };
      if (operator === '&&') return either(node.field('right'));
      return operator === '||' || operator === '??' ? either(...operands(node, operator)) : OTHER;
    }
    case 'ternary_expression':
      return either(node.field('consequence'), node.field('alternative'));
    case 'parenthesized_expression':
    case 'await_expression':
    case 'as_expression':
    case 'satisfies_expression':
    case 'non_null_expression':
    case 'spread_element':
    case 'jsx_expression':
      return either(node.children[0]);
    case 'array':
      return { is: 'list', items: node.children };
    case 'object':
      return {
        is: 'record',
        entries: new Map(node.children.map((entry) => [keyOf(entry), entry.field('value') ?? entry])),
      };
    default:
      return OTHER;
  }
}

function keyOf(entry: Node): string {
  return (entry.field('key') ?? entry.field('name') ?? entry).text.replace(/^['"]|['"]$/g, '');
}

function callShape(node: Node): Shape {
  const callee = node.field(node.kind === 'new_expression' ? 'constructor' : 'function');
  const list = node.field('arguments');
  // Tagged templates are not followed, because the usual tags escape their values.
  if (!callee || list?.kind === 'template_string') return OTHER;
  const args = list?.children ?? [];
  const array = callee.text.endsWith('].join') ? callee.field('object') : undefined;
  return array?.kind === 'array' ? joined(array.children, args[0] ?? ',') : { is: 'call', callee, args };
}

export function moduleName(literal: string): string {
  return literal.replace(/^['"`](?:node:)?|['"`]$/g, '');
}

function* writes(tree: Tree): Iterable<Write> {
  for (const at of tree.all(WRITES)) {
    switch (at.kind) {
      case 'import_statement':
        yield* imports(at, tree);
        break;
      case 'variable_declarator':
        yield* bind(at.field('name'), { how: 'assignment', at, declares: true, value: at.field('value') });
        break;
      case 'assignment_expression':
      case 'augmented_assignment_expression': {
        const how = at.kind === 'assignment_expression' ? 'assignment' : 'addition';
        yield* bind(at.field('left'), { how, at, declares: false, value: at.field('right') });
        break;
      }
      case 'for_in_statement': {
        const left = at.field('left');
        if (left) yield* bind(left, { how: 'element', at: left, declares: true, value: at.field('right') });
        break;
      }
      case 'catch_clause': {
        const error = at.field('parameter');
        if (error) yield* bind(error, { how: 'assignment', at: error, declares: true });
        break;
      }
      default:
        if (at.kind.endsWith('_declaration')) {
          yield { name: at.field('name')?.text ?? '', how: 'definition', at, declares: true, value: at };
        }
        if (at.kind !== 'class_declaration') yield* parameters(at);
    }
  }
}

function* imports(at: Node, tree: Tree): Iterable<Write> {
  const [clause] = at.children;
  const module = moduleName((at.field('source') ?? clause?.field('source'))?.text ?? '');
  const write = (name: string, qualified: string): Write => ({ name, how: 'import', at, declares: true, qualified });
  for (const part of clause?.children ?? []) {
    if (part.is('identifier', 'namespace_import')) yield write((part.children[0] ?? part).text, module);
  }
  for (const specifier of tree.within(at, 'import_specifier')) {
    const [name = '', alias = name] = specifier.text.replace(/^type\s+/, '').split(/\s+as\s+/);
    yield write(alias, name === 'default' ? module : `${module}.${name}`);
  }
}

function* parameters(owner: Node): Iterable<Write> {
  const list = owner.field('parameters')?.children ?? owner.fields('parameter');
  const isHandler = RESPONSE_NAME.test(list[1]?.text ?? '');
  for (const [index, at] of list.entries()) {
    const pattern = at.field('pattern') ?? at;
    const qualified = isHandler && index === 0 ? '@req' : `@${pattern.kind === 'identifier' ? pattern.text : ''}`;
    yield* bind(pattern, { how: 'parameter', at, declares: true, qualified, marks: at.text });
  }
}

function* bind(pattern: Node | undefined, write: Omit<Write, 'name'>, path: string[] = []): Iterable<Write> {
  switch (pattern?.kind) {
    case 'identifier':
      yield { ...write, name: pattern.text, path };
      break;
    case 'shorthand_property_identifier_pattern':
      yield { ...write, name: pattern.text, path: [...path, pattern.text] };
      break;
    case 'pair_pattern':
      yield* bind(pattern.field('value'), write, [...path, keyOf(pattern)]);
      break;
    case 'assignment_pattern':
    case 'object_assignment_pattern':
      yield* bind(pattern.field('left'), write, path);
      break;
    case 'array_pattern':
      for (const [index, item] of pattern.children.entries()) yield* bind(item, write, [...path, String(index)]);
      break;
    case 'object_pattern':
    case 'rest_pattern':
      for (const part of pattern.children) yield* bind(part, write, path);
      break;
  }
}
