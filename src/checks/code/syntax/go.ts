import { type Dialect, either, indexShape, OTHER, operands, type Shape, type Write } from './dialect.ts';
import { formatted, PERCENT_FIELD } from './format.ts';
import type { Node } from './node.ts';
import type { Tree } from './tree.ts';

const FUNCTIONS = 'function_declaration method_declaration func_literal';
const CASES = 'expression_case type_case default_case communication_case';
const WRITES = `${FUNCTIONS} import_spec short_var_declaration assignment_statement var_spec const_spec range_clause`;
const DECODER = /\.(?:Decode|Unmarshal|(?:Should|Must)?Bind\w*|BodyParser|QueryParser)$/;

export const go: Dialect = {
  calls: 'call_expression',
  functions: FUNCTIONS,
  scopes: `${FUNCTIONS} block if_statement for_statement expression_switch_statement ${CASES}`,
  branches: `block ${CASES}`,
  tests: 'if_statement expression_switch_statement',
  loops: 'for_statement',
  common: `${WRITES} binary_expression defer_statement return_statement break_statement continue_statement`,
  hoists: false,
  shapeOf,
  writes,
};

const isString = (node: Node): boolean => node.is('interpreted_string_literal', 'raw_string_literal');

function shapeOf(node: Node): Shape {
  if (isString(node)) return { is: 'text', pieces: [node.text.slice(1, -1)] };
  switch (node.kind) {
    case 'identifier':
    case 'package_identifier':
    case 'type_identifier':
      return { is: 'name' };
    case 'selector_expression':
    case 'qualified_type': {
      const [object, property] = node.children;
      return object && property ? { is: 'member', object, property: property.text } : OTHER;
    }
    case 'index_expression':
    case 'slice_expression':
      return indexShape(node.field('operand'), node.field('index'));
    case 'call_expression': {
      const [callee, args] = [node.field('function'), node.field('arguments')?.children ?? []];
      if (callee?.text !== 'fmt.Sprintf') return callee ? { is: 'call', callee, args } : OTHER;
      const [format, ...values] = args;
      if (format && isString(format)) return formatted(format.text.slice(1, -1), PERCENT_FIELD, values);
      return { is: 'text', pieces: args, isLossy: true };
    }
    case 'binary_expression':
      return node.field('operator')?.text === '+' ? { is: 'text', pieces: operands(node, '+') } : OTHER;
    case 'unary_expression':
      return /^[&*]/.test(node.text) ? either(node.field('operand')) : OTHER;
    case 'type_conversion_expression':
    case 'type_assertion_expression':
      return either(node.field('operand'));
    case 'parenthesized_expression':
    case 'pointer_type':
    case 'literal_element':
    case 'variadic_argument':
      return either(node.children[0]);
    case 'composite_literal': {
      const items = node.field('body')?.children ?? [];
      if (items[0]?.is('literal_element')) return { is: 'list', items };
      const entries = new Map(items.map((item) => [item.children[0]?.text ?? '', item.children[1] ?? item]));
      return { is: 'record', entries };
    }
    default:
      return OTHER;
  }
}

function* writes(tree: Tree): Iterable<Write> {
  for (const at of tree.all(WRITES)) {
    switch (at.kind) {
      case 'import_spec': {
        // Tables name a package by the last part of its path, or the last two where one is ambiguous.
        const path = (at.field('path')?.text ?? '').slice(1, -1).replace(/[/.]v\d+$/, '');
        const name = path.slice(path.lastIndexOf('/') + 1);
        const qualified = /^\w+\/(?:rand|template)$/.test(path) ? path : name;
        yield { name: at.field('name')?.text ?? name, how: 'import', at, declares: true, qualified };
        break;
      }
      case 'short_var_declaration':
      case 'assignment_statement': {
        const declares = at.is('short_var_declaration');
        const how = declares || at.field('operator')?.text === '=' ? 'assignment' : 'addition';
        yield* bind(at.field('left')?.children, at.field('right')?.children, { how, at, declares });
        break;
      }
      case 'var_spec':
      case 'const_spec': {
        const type = at.field('type');
        yield* bind(at.fields('name'), at.field('value')?.children, { how: 'assignment', at, declares: true, type });
        break;
      }
      case 'range_clause':
        for (const { text: name } of at.field('left')?.children ?? []) {
          yield { name, how: 'element', at, declares: true, value: at.field('right') };
        }
        break;
      default:
        if (at.is('function_declaration')) {
          yield { name: at.field('name')?.text ?? '', how: 'definition', at, declares: true, value: at };
        }
        yield* parameters(at);
    }
  }
  yield* decoded(tree);
}

function* parameters(owner: Node): Iterable<Write> {
  for (const at of owner.field('parameters')?.children ?? []) {
    const type = at.field('type');
    for (const { text: name } of at.fields('name')) {
      yield { name, how: 'parameter', at, declares: true, qualified: `@${name}`, type, marks: `: ${type?.text}` };
    }
  }
}

/** `Decode(&v)` gives `v` its value. */
function* decoded(tree: Tree): Iterable<Write> {
  for (const at of tree.all(go.calls)) {
    const [, callee = '', name] = /^([^\n]{1,200})\((?:[^\n(]*, )?&(\w+)\)$/.exec(at.text) ?? [];
    if (name && DECODER.test(callee)) yield { name, how: 'addition', at, declares: false, value: at };
  }
}

function* bind(targets: Node[] = [], values: Node[] = [], write: Omit<Write, 'name'>): Iterable<Write> {
  // Of the results of one call, the first is the value. The others are an error or a flag.
  for (const [index, target] of targets.entries()) {
    if (target.is('identifier')) yield { ...write, name: target.text, value: values[index] };
  }
}
