import { createRequire } from 'node:module';
import type { ParserPlugin } from '@babel/parser';
import { messageOf } from '../../core/errors.ts';
import { lineLocator } from '../../core/text.ts';
import { loadYaml } from './devops/workflow.ts';
import { formatOf, grammarOf } from './languages.ts';
import { Tree } from './syntax/tree.ts';

export interface ParseError {
  line: number;
  message: string;
  /** A full parser of the language refused it, and not only a grammar that may be behind the language. */
  isCertain: boolean;
}

/**
 * Whether `text` parses as the kind of file that `path` names. True for a kind that has no parser here.
 * Give the text from `before` an edit, and a file that did not parse then either is not held against the edit.
 * It parses untrusted text, so call it in the sandbox.
 */
export function stillParses(path: string, text: string, before?: string): boolean {
  const grammar = grammarOf(path);
  // JavaScript goes straight to Babel, which finds more errors than the grammar does.
  const errorIn = (version: string) =>
    grammar?.startsWith('T') ? scriptError(path, version) : firstParseError(path, version);
  return !errorIn(text) || (before !== undefined && !!errorIn(before));
}

/** Valid code that the grammars refuse. Their errors are ignored in a file that has any of it. */
const NEWER_THAN_GRAMMAR = {
  // `new(value)`, a method with type parameters, and a variable named like a built-in.
  go: /\bnew\((?![A-Za-z_*[][\w.*[\]]*\))|^func \([^()\n]*\) \w+\[|\b(?:new|make) (?::=|func\b)/m,
  // A lazy import, a type parameter's default, and unpacking in a comprehension.
  python: /^[ \t]*lazy (?:import|from) |\b(?:def|class|type) \w+\[[^\]\n]{0,200}=|\{\*\*[\w.]+ for /m,
};

/** The first place where a file does not parse. Pass its `tree` if there is one already. */
export function firstParseError(path: string, text: string, tree?: Tree): ParseError | undefined {
  const [grammar, format] = [grammarOf(path), formatOf(path)];
  if (format === 'json') return jsonError(path, text);
  if (format === 'yaml' || format === 'workflow') return yamlError(text, format === 'workflow');
  if (!grammar) return undefined;
  const parsed = tree ?? new Tree(grammar, text);
  const [error] = parsed.errors();
  if (grammar !== 'python' && grammar !== 'go') return error && scriptError(path, text);
  if (error && NEWER_THAN_GRAMMAR[grammar].test(text)) return undefined;
  if (error)
    return { line: error.line, message: error.text ? 'unexpected text' : 'something is missing', isCertain: false };
  return grammar === 'python' ? indentError(parsed, text) : undefined;
}

function scriptError(path: string, text: string): ParseError | undefined {
  const { parse }: typeof import('@babel/parser') = createRequire(import.meta.url)('@babel/parser');
  const types: ParserPlugin = /\.[cm]?tsx?$/i.test(path)
    ? ['typescript', { dts: /\.d\.[cm]?ts$/i.test(path) }]
    : 'flow';
  const plugins: ParserPlugin[] = [
    types,
    'decorators',
    'decoratorAutoAccessors',
    'deferredImportEvaluation',
    'exportDefaultFrom',
    'deprecatedImportAssert',
  ];
  if (grammarOf(path) === 'Tsx') plugins.push('jsx');
  try {
    // Of the faults that it can recover from, many depend on how the file is run.
    const { errors } = parse(text, {
      sourceType: 'unambiguous',
      errorRecovery: true,
      allowAwaitOutsideFunction: true,
      plugins,
    });
    const error = errors?.find(({ reasonCode }) =>
      /^(?:MissingSemicolon|Unexpected(?:Token|Keyword)|Unterminated|InvalidLhs)/.test(reasonCode),
    );
    return error ? parseErrorOf(error) : undefined;
  } catch (error) {
    return error instanceof SyntaxError && !('missingPlugin' in error) ? parseErrorOf(error) : undefined;
  }
}

function parseErrorOf(error: unknown): ParseError {
  const [, message = '', line = 1] = /^(.*?)\.? \((\d+):\d+\)$/s.exec(messageOf(error)) ?? [];
  return { line: Number(line), message, isCertain: true };
}

/** Python refuses wrong indentation and an empty block, which the grammar accepts. */
function indentError(tree: Tree, text: string): ParseError | undefined {
  for (const block of [tree.root, ...tree.all('block')]) {
    let expected = block === tree.root ? '' : undefined;
    if (block !== tree.root && block.children.length === 0)
      return { line: block.line, message: 'expected an indented block', isCertain: true };
    for (const { start, line } of block.children) {
      const indent = start === 0 ? '' : text.slice(text.lastIndexOf('\n', start - 1) + 1, start);
      if (/[^ \t]/.test(indent) || text.slice(0, start - indent.length).endsWith('\\\n')) continue;
      expected ??= indent;
      if (indent !== expected)
        return { line, message: 'the indentation does not match the lines before', isCertain: true };
    }
  }
  return undefined;
}

const TEMPLATE = /(?<!\$)\{\{|\{%|<%/;
const ALLOWS_COMMENTS =
  /(?:^|\/)(?:\.(?:vscode|devcontainer|zed)\/|(?:[tj]sconfig|\.eslintrc|\.?devcontainer|biome|turbo|deno|nx|typedoc|api-extractor|\.babelrc|language-configuration|appsettings|renovate|wrangler|\.oxlintrc)[^/]*$)/i;
const STRING_OR_COMMENT = /("(?:[^"\\\n]|\\.)*"?)|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g;

/** Replaces comments with spaces, so that offsets stay the same. */
export function withoutJsonComments(text: string): string {
  return text.replace(STRING_OR_COMMENT, (match, string) => string ?? match.replace(/[^\n]/g, ' '));
}

function jsonError(path: string, text: string): ParseError | undefined {
  const strictError = (json: string): ParseError | undefined => {
    try {
      JSON.parse(json);
      return undefined;
    } catch (error) {
      // The engine's message can quote the file, which may hold a secret.
      const position = /position (\d+)/.exec(messageOf(error))?.[1];
      const line = position ? lineLocator(json)(Number(position)) : looseJsonLine(json);
      return { line, message: 'it is not valid JSON', isCertain: true };
    }
  };
  const parseError = text.trim() === '' ? undefined : strictError(text);
  if (!parseError || /(?:^|\/)(?:package|composer)\.json$/.test(path)) return parseError;
  const bare = withoutJsonComments(text);
  const isOnePerLine = text
    .trim()
    .split('\n')
    .every((line) => /^[{[]/.test(line) && !strictError(line));
  if (isOnePerLine || TEMPLATE.test(bare.replace(STRING_OR_COMMENT, ''))) return undefined;
  // A file with comments is meant for a JSONC parser, and those also allow a trailing comma.
  return bare !== text || ALLOWS_COMMENTS.test(path) ? strictError(bare.replace(/,(?=\s*[}\]])/g, ' ')) : parseError;
}

function looseJsonLine(json: string): number {
  const lastComma = json.search(/,\s*[}\]]/);
  const offset = lastComma === -1 ? loadYaml().parseDocument(json, { schema: 'json' }).errors[0]?.pos[0] : lastComma;
  return lineLocator(json)(offset ?? 0);
}

// Other parsers accept a list's closing bracket at its key's indent, and a comment with no space before it.
const TOLERATED = /sufficiently indented and end with|Comments must be separated|Missing closing .*quote/;

function yamlError(text: string, isWorkflow: boolean): ParseError | undefined {
  if (!isWorkflow && TEMPLATE.test(text)) return undefined;
  const documents = loadYaml().parseAllDocuments(text, {
    prettyErrors: false,
    uniqueKeys: isWorkflow,
    logLevel: 'silent',
  });
  const [error] = documents.flatMap(({ errors }) => errors);
  if (!error || /call stack/.test(error.message)) return undefined;
  return { line: lineLocator(text)(error.pos[0]), message: error.message, isCertain: !TOLERATED.test(error.message) };
}
