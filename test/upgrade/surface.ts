// Lists the names that a build offers to scripts and configs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Pull } from '../stand-in/pull.ts';
import type { Build, Service } from './build.ts';
import { readFiles } from './cli-scenario.ts';
import { OPERATOR_TOKEN } from './deployment.ts';
import { fieldsOf } from './pinned.ts';

export type Surface = Record<string, string[]>;

const ROUTES = [
  'POST /api/github/webhooks',
  'GET /healthz',
  'GET /readyz',
  'GET /metrics',
  'GET /setup',
  'GET /setup/callback',
  'GET /overview',
  'POST /overview',
  'GET /runs/:id',
];

/** These flags list their values in a sentence. */
const DESCRIBED_CHOICES = ['--focus', '--perspectives', '--preset', '--status'];

const MACRO = /^(?:DEFINE|ASMJIT|GET|REF)_/;

/** A route is listed with its status and content type, which both change if it is gone. */
export async function serviceSurface({ url, printed }: Service, reviewed: Pull, help: string): Promise<Surface> {
  const headers = { authorization: `Bearer ${OPERATOR_TOKEN}` };
  const routes: string[] = [];
  for (const route of ROUTES) {
    const [method, path] = route.replace(':id', reviewed.check!.external_id!).split(' ');
    const response = await fetch(`${url}${path}`, { method, headers });
    await response.body?.cancel();
    routes.push(`${route} ${response.status} ${response.headers.get('content-type')?.split(';')[0]}`);
  }
  const metrics = await (await fetch(`${url}/metrics`)).text();
  return {
    routes,
    metrics: metrics.match(/(?<=^# TYPE )proofmark_\w+/gm) ?? [],
    'comment commands': help.match(/(?<=`)\/[a-z]+(?: [a-z-]+)*/g) ?? [],
    'JSON of serve': fieldsOf(printed),
  };
}

/** The second argument is the result of `recordCommandLine`. */
export async function commandLineSurface(build: Build, { printed, checkout, data }): Promise<Surface> {
  const { rules } = printed.rules;
  const schema = JSON.parse(readFileSync(join(build.root, 'docs/proofmark.schema.json'), 'utf8'));
  return {
    'commands and flags': await commandsOf(build),
    'config keys': [...new Set(configKeys(schema))],
    'rule ids': rules.map(({ id }) => id),
    'check ids': [
      ...new Set<string>([...rules.map(({ check }) => check), ...printed.review.checks.map(({ id }) => id)]),
    ],
    'environment variables': variablesOf(build),
    ...Object.fromEntries(
      Object.keys(printed)
        .sort()
        .map((name) => [`JSON of ${name}`, fieldsOf(printed[name])]),
    ),
    'stored JSON': storedFields({ ...checkout, ...data }),
  };
}

/** From the help: each command and alias, each flag of it, and each choice as `--flag=choice`. */
async function commandsOf(build: Build, path: string[] = []): Promise<string[]> {
  const { stdout } = await build.run(build.root, [...path, '--help']);
  const entries = (text = '') => text.replace(/\n {3,}/g, ' ').match(/(?<=^ {2})\S.*/gm) ?? [];
  const flags = entries(stdout).flatMap((entry) => {
    const [term = '', description = ''] = entry.split(/ {2,}/);
    const names = term.match(/(?<=^|, )--?[\w-]+/g) ?? [];
    const long = names.at(-1) ?? '';
    const described = DESCRIBED_CHOICES.includes(long) && /(?:[\w-]+, )+[\w-]+(?: or [\w-]+)?/.exec(description);
    const choices = (/choices: ((?:"[^"]+",? ?)+)/.exec(description)?.[1] ?? (described ? described[0] : ''))
      .split(/[", ]+/)
      .filter((choice) => long && choice && choice !== 'or');
    return [...names, ...choices.map((choice) => `${long}=${choice}`)];
  });
  const commands = entries(stdout.split('\nCommands:\n')[1]?.split('\n\n')[0])
    .map((entry) => entry.split(' ')[0]!.split('|'))
    .filter(([name]) => name !== 'help');
  const below: string[] = [];
  for (const [name] of commands) below.push(...(await commandsOf(build, [...path, name!])));
  return [...[...flags, ...commands.flat()].map((name) => [...path, name].join(' ')), ...below];
}

/** Each key, and each of its choices as `key=choice`. */
function configKeys(schema, path = ''): string[] {
  if (typeof schema !== 'object') return [];
  return [
    ...(schema.enum ?? []).map((choice) => `${path}=${choice}`),
    ...Object.entries(schema.properties ?? {}).flatMap(([key, field]) => {
      const below = path ? `${path}.${key}` : key;
      return [below, ...configKeys(field, below)];
    }),
    ...configKeys(schema.items, `${path}[]`),
    ...configKeys(schema.additionalProperties, `${path}.*`),
    ...(schema.anyOf ?? schema.oneOf ?? []).flatMap((option) => configKeys(option, path)),
  ];
}

/** Each field after the path of its file, in which a generated name is `*`. */
function storedFields(files: Record<string, string>): string[] {
  return Object.entries(files)
    .filter(([path]) => /\.jsonl?$/.test(path))
    .flatMap(([path, text]) => {
      const documents = path.endsWith('.jsonl') ? text.split('\n').filter(Boolean) : [text];
      const fields = new Set(documents.flatMap((document) => fieldsOf(JSON.parse(document))));
      return [...fields].map(
        (field) => `${path.replace(/DSC-[\d-]+|(?:[\da-f]{16}|\{\{\w+\}\})(?:-[\da-f]{16})?/g, '*')} ${field}`,
      );
    });
}

/** The variables that both the manual and the compiled code name. Syringe's macros look the same, and are left out. */
function variablesOf({ root }: Build): string[] {
  const namesIn = (folder: string, extension: string) =>
    new Set(
      Object.entries(readFiles(root, folder))
        .filter(([path]) => path.endsWith(extension))
        .flatMap(([, text]) => text.match(/\b(?:[A-Z]+(?:_[A-Z]+)+|HOST|PORT)\b/g) ?? []),
    );
  const compiled = namesIn('dist', '.js');
  return [...namesIn('docs', '.md')].filter((name) => compiled.has(name) && !MACRO.test(name)).sort();
}
