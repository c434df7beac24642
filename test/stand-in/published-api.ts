// GitHub's own descriptions of its API. The REST package unpacks to 400 MB, so neither is a dependency:
// the first test run fetches them with npm, and keeps the part that describes requests.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildClientSchema } from 'graphql';
import { packagePath } from '../../src/core/package.ts';

interface Source {
  spec: string;
  /** As `npm view SPEC dist.integrity` prints it. */
  integrity: string;
  file: string;
  reduce(json): string;
}

const CACHE = packagePath('node_modules/.cache/github-api');

const REST: Source = {
  spec: '@octokit/openapi@24.0.0',
  integrity: 'sha512-KIpEIm6oND1tyTT3m/xyJZVJuduifs9BKLevaIjm+MBheg4ossTzLrx2leNgJoXccoIx5SjGGH/Esu/yecjirg==',
  file: 'generated/api.github.com.json',
  reduce: (description) => JSON.stringify(operationsOf(description)),
};

const GRAPHQL: Source = {
  spec: '@octokit/graphql-schema@16.0.0',
  integrity: 'sha512-PBlyNm5nXoz69XMBygjaotDtUQiv+ekLfDB4ixrpc+8KZ3zLyi8rlTmkx0EQhsTyYJZVKMBAu4+wxPssnvRRHQ==',
  file: 'schema.json',
  reduce: (introspection) => JSON.stringify(introspection, (key, value) => (key === 'description' ? null : value)),
};

export interface Operation {
  method: string;
  path: string;
  parameters: { name: string; in: string; required?: boolean; schema: object }[];
  requestBody?: { required?: boolean; content: Record<string, { schema: object }> };
}

export const restOperations = (): Operation[] => JSON.parse(readFileSync(ensureCached(REST), 'utf8'));
export const graphqlSchema = () =>
  buildClientSchema(JSON.parse(readFileSync(ensureCached(GRAPHQL), 'utf8')), { assumeValid: true });

/** As a global setup, it fetches both once, before several workers could each start to. */
export default function setup() {
  for (const source of [REST, GRAPHQL]) ensureCached(source);
}

function ensureCached({ spec, integrity, file, reduce }: Source) {
  const path = join(CACHE, `${spec.replace('@octokit/', '')}.json`);
  if (existsSync(path)) return path;
  mkdirSync(CACHE, { recursive: true });
  const dir = mkdtempSync(join(CACHE, 'download-'));
  const run = (command: string, ...args: string[]) =>
    execFileSync(command, args, { cwd: dir, encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 26 });
  try {
    const tarball = run(
      'npm',
      'pack',
      spec,
      '--loglevel=error',
      '--prefer-offline',
      `--pack-destination=${dir}`,
    ).trim();
    const digest = createHash('sha512')
      .update(readFileSync(join(dir, tarball)))
      .digest('base64');
    if (`sha512-${digest}` !== integrity) throw new Error(`${spec} does not have the pinned checksum.`);
    writeFileSync(join(dir, 'reduced'), reduce(JSON.parse(run('tar', '-xzOf', tarball, `package/${file}`))));
    renameSync(join(dir, 'reduced'), path);
    return path;
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}

/** The request of every operation, with its references resolved. */
function operationsOf({ paths, components }): Operation[] {
  const resolve = (node) => {
    if (typeof node !== 'object' || node === null) return node;
    if (Array.isArray(node)) return node.map(resolve);
    if (node.$ref) {
      const [, , kind, name] = node.$ref.split('/');
      return resolve(components[kind][name]);
    }
    return Object.fromEntries(Object.entries(node).map(([key, value]) => [key, resolve(value)]));
  };
  return Object.entries<object>(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { parameters = [], requestBody }]) =>
      resolve({ method: method.toUpperCase(), path, parameters, requestBody }),
    ),
  );
}
