import { Ajv, type ValidateFunction } from 'ajv';
import addFormats from 'ajv-formats';
import { type GraphQLSchema, getOperationAST, getVariableValues, parse, validate } from 'graphql';
import { graphqlSchema, type Operation, restOperations } from './published-api.ts';

/** What GitHub's OpenAPI description or GraphQL schema says is wrong with a request. */
export function violationsOf(method: string, url: URL, body: string): string[] {
  try {
    const json = body === '' ? undefined : JSON.parse(body);
    return method === 'POST' && url.pathname === '/graphql' ? checkGraphql(json) : checkRest(method, url, json);
  } catch (error) {
    return [String(error)];
  }
}

let schema: GraphQLSchema | undefined;

function checkGraphql({ query, variables = {} }) {
  schema ??= graphqlSchema();
  const document = parse(query);
  const errors = validate(schema, document);
  if (errors.length > 0) return errors.map(({ message }) => message);
  const definitions = getOperationAST(document)?.variableDefinitions ?? [];
  return getVariableValues(schema, definitions, variables).errors?.map(({ message }) => message) ?? [];
}

let routes: ReturnType<typeof routeOf>[] | undefined;

function checkRest(method: string, url: URL, body: unknown) {
  // Of `/issues/comments` and `/issues/{issue_number}`, the one with more fixed segments is meant.
  routes ??= restOperations()
    .map(routeOf)
    .sort((a, b) => b.fixedSegments - a.fixedSegments);
  const route = routes.find(({ operation, pattern }) => operation.method === method && pattern.test(url.pathname));
  if (!route) return ['GitHub has no such operation'];
  const values = route.pattern.exec(url.pathname)!.slice(1);
  route.check ??= compile(route.operation);
  const path = Object.fromEntries(route.names.map((name, index) => [name, decodeURIComponent(values[index]!)]));
  return route.check({ path, query: Object.fromEntries(url.searchParams) }, body);
}

function routeOf(operation: Operation) {
  const names = [...operation.path.matchAll(/\{(.+?)\}/g)].map(([, name]) => name!);
  const spansSegments = (name: string) => operation.parameters.some((p) => p.name === name && p['x-multi-segment']);
  const source = operation.path
    .replaceAll('.', '\\.')
    .replace(/\{(.+?)\}/g, (_, name) => (spansSegments(name) ? '(.+)' : '([^/]+)'));
  return {
    operation,
    names,
    fixedSegments: operation.path.split('/').length - names.length,
    pattern: new RegExp(`^${source}$`),
    check: undefined as ReturnType<typeof compile> | undefined,
  };
}

const OPTIONS = { strict: false, logger: false, validateSchema: false, allErrors: true } as const;
const forBodies = addFormats(new Ajv(OPTIONS));
// An address holds only strings.
const forAddresses = addFormats(new Ajv({ ...OPTIONS, coerceTypes: 'array' }));

function compile({ parameters, requestBody }: Operation) {
  const group = (place: string) => {
    const members = parameters.filter((parameter) => parameter.in === place);
    return {
      properties: Object.fromEntries(members.map(({ name, schema }) => [name, schema])),
      required: members.filter(({ required }) => required).map(({ name }) => name),
      additionalProperties: false,
    };
  };
  const address = forAddresses.compile(tightened({ properties: { path: group('path'), query: group('query') } }));
  const bodySchema = requestBody?.content['application/json']?.schema;
  const content = bodySchema && forBodies.compile(tightened(bodySchema));
  return (params: object, body: unknown) => {
    const errors = errorsOf(address, params, '');
    if (body === undefined) return requestBody?.required ? [...errors, 'the body is missing'] : errors;
    return [...errors, ...(content ? errorsOf(content, body, 'body') : ['it takes no JSON body'])];
  };
}

function errorsOf(check: ValidateFunction, value: unknown, root: string) {
  if (check(value)) return [];
  return check.errors!.map(({ instancePath, message, params }) =>
    [`${root}${instancePath}`.replace(/^\//, ''), message, params.additionalProperty].filter(Boolean).join(' '),
  );
}

/**
 * Makes an OpenAPI 3.0 schema a JSON Schema that also refuses unknown fields. GitHub ignores those,
 * which would hide a misspelt name. A branch of `oneOf` or `anyOf` may leave fields to its parent.
 */
function tightened({ nullable, discriminator: _, ...node }, isPartial = false) {
  for (const key of ['oneOf', 'anyOf', 'allOf'])
    node[key] &&= node[key].map((branch) => tightened(branch, key === 'allOf' || 'properties' in node));
  node.items &&= tightened(node.items);
  if (node.properties) {
    const entries = Object.entries(node.properties).map(([name, value]) => [name, tightened(value)]);
    node.properties = Object.fromEntries(entries);
    if (!isPartial) node.additionalProperties ??= false;
  }
  return nullable ? { anyOf: [node, { type: 'null' }] } : node;
}
