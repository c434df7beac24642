import type { Node } from './node.ts';
import type { Source } from './source.ts';

/** `resetToken` and `RESET_TOKEN` both give `reset token`. */
export function wordsOf(name: string): string {
  return name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .replace(/[\W_]+/g, ' ')
    .toLowerCase()
    .trim();
}

const NAMING = {
  javascript: 'variable_declarator assignment_expression augmented_assignment_expression pair',
  python: 'assignment augmented_assignment keyword_argument pair',
  go: 'short_var_declaration assignment_statement var_spec keyed_element',
};

export function assignedName(source: Source, node: Node): string | undefined {
  return source.enclosing(node, NAMING[source.language])?.children[0]?.text;
}

/** What a value is for: the name that it is given, and that of its function if the function makes or returns it. */
export function purposes(source: Source, node: Node): string[] {
  const owner = source.functionAround(node);
  const target = assignedName(source, node) ?? '';
  const maker = wordsOf(source.functionName(owner));
  const isReturned =
    !!owner && !!source.enclosing(node, 'return_statement') && !/^(?:pick|choose|sample|next) /.test(maker);
  const isMaker =
    (isReturned || /^(?:gen|generate|create|make|new|random|hash) /.test(maker)) &&
    !/delay|jitter|sleep|wait|backoff/i.test(target);
  return [wordsOf(target), isMaker ? maker : ''];
}
