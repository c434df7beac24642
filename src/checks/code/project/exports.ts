import type { Source } from '../syntax/source.ts';

/** The names that a module offers. Undefined where it has others that cannot be listed, as with `export *`. */
export function exportsOf(source: Source): Set<string> | undefined {
  if (source.all('ERROR').length > 0) return undefined;
  return source.language === 'python' ? pythonNames(source) : scriptExports(source);
}

function pythonNames(source: Source): Set<string> | undefined {
  if (/import\s+\*|^def __getattr__|globals\(\)|^\s+global\s|sys\.modules\[/m.test(source.text)) return undefined;
  const names = source.variables.all
    .filter(({ at }) => !source.enclosing(at, source.dialect.scopes))
    .map(({ name }) => name);
  return new Set([...names, ...(source.text.match(/(?<=^type )\w+/gm) ?? [])]);
}

function scriptExports(source: Source): Set<string> | undefined {
  if (/^export\s+(?:type\s+)?(?:\*\s+from|=)/m.test(source.text)) return undefined;
  const names = new Set<string>();
  for (const statement of source.root.children.filter((node) => node.is('export_statement'))) {
    const declaration = statement.field('declaration');
    const inner = declaration?.is('ambient_declaration') ? declaration.children[0] : declaration;
    if (/(?:^|\s)export\s+default\b/.test(source.text.slice(statement.start, inner?.start ?? statement.end))) {
      names.add('default');
    } else if (inner?.is('lexical_declaration', 'variable_declaration')) {
      for (const declarator of inner.children)
        for (const name of declarator.children[0]?.text.match(/[\p{L}\d_$]+/gu) ?? []) names.add(name);
    } else if (inner) {
      names.add((inner.field('name') ?? inner.children[0])?.text ?? '');
    } else {
      for (const item of source.within(statement, 'export_specifier namespace_export'))
        names.add(item.children.at(-1)?.text ?? 'default');
    }
  }
  return /\bexports\b/.test(source.text) ? withCommonJs(source, names) : names;
}

function withCommonJs(source: Source, names: Set<string>): Set<string> | undefined {
  if (/\(\s*(?:module\.)?exports\s*,|\bexports\[/.test(source.text)) return undefined;
  for (const assignment of source.all('assignment_expression')) {
    const [target, value] = assignment.children;
    const [isExport, name] = /^(?:module\.)?exports(?:\.([\w$]+))?$/.exec(target?.text ?? '') ?? [];
    if (!isExport || !value) continue;
    const shape = source.shapeOf(value);
    const keys = name ? [name] : shape.is === 'record' ? [...shape.entries.keys()] : ['...'];
    if (keys.some((key) => /^(?:\.\.\.|\[)/.test(key))) return undefined;
    for (const key of [...keys, 'default']) names.add(key);
  }
  return names;
}
