import { posix } from 'node:path';
import * as z from 'zod';
import type { Snapshot } from '../../../core/snapshot.ts';
import { languageOf } from '../languages.ts';
import { withoutJsonComments } from '../parses.ts';

const SCRIPT_ENDINGS = ['.ts', '.tsx', '.js', '.jsx', '.mjs', '.cjs', '.mts', '.cts', '.d.ts'];

const aliasSchema = z.object({
  compilerOptions: z.object({ baseUrl: z.string().default('.'), paths: z.record(z.string(), z.array(z.string())) }),
});

type Alias = [pattern: string, target: string];

/** Finds the file that an import names, among `paths`. Packages from elsewhere resolve to nothing. */
export class Resolver {
  readonly #paths: ReadonlySet<string>;
  readonly #snapshot: Snapshot;
  readonly #aliases = new Map<string, Promise<Alias[]>>();

  constructor(paths: Iterable<string>, snapshot: Snapshot) {
    this.#paths = new Set(paths);
    this.#snapshot = snapshot;
  }

  async resolve(importer: string, specifier: string): Promise<string | undefined> {
    const folder = posix.dirname(importer);
    if (languageOf(importer) === 'python') return this.#module(folder, specifier);
    if (specifier.startsWith('.')) return this.#script(posix.join(folder, specifier));
    for (const [pattern, target] of await this.#aliasesIn(folder)) {
      const prefix = pattern.replace(/\*$/, '');
      const matches = prefix === pattern ? specifier === pattern : specifier.startsWith(prefix);
      const path = matches ? this.#script(target.replace('*', () => specifier.slice(prefix.length))) : undefined;
      if (path) return path;
    }
    return undefined;
  }

  #script(written: string): string | undefined {
    const path = written.replace(/\/$/, '');
    const stem = path.replace(/\.[cm]?jsx?$/, '');
    const candidates = [
      path,
      ...SCRIPT_ENDINGS.map((ending) => stem + ending),
      ...SCRIPT_ENDINGS.map((ending) => posix.join(path, `index${ending}`)),
    ];
    return candidates.find((candidate) => this.#paths.has(candidate));
  }

  #module(folder: string, specifier: string): string | undefined {
    const dots = /^\.*/.exec(specifier)?.[0].length ?? 0;
    const roots = dots > 0 ? [posix.join(folder, '../'.repeat(dots - 1))] : [...this.#rootsAbove(folder), 'src'];
    return roots
      .map((root) => posix.join(root, ...specifier.slice(dots).split('.')).replace(/\/$/, ''))
      .flatMap((path) => [posix.join(path, '__init__.py'), `${path}.py`])
      .find((candidate) => this.#paths.has(candidate));
  }

  /** An absolute import starts from a folder that is not itself a package. */
  #rootsAbove(folder: string): string[] {
    const own = this.#paths.has(posix.join(folder, '__init__.py')) ? [] : [folder];
    return folder === '.' ? ['.'] : [...own, ...this.#rootsAbove(posix.dirname(folder))];
  }

  #aliasesIn(folder: string): Promise<Alias[]> {
    let aliases = this.#aliases.get(folder);
    if (!aliases) {
      const config = ['tsconfig.json', 'jsconfig.json']
        .map((name) => posix.join(folder, name))
        .find((path) => this.#paths.has(path));
      if (config) aliases = this.#readAliases(config);
      else aliases = folder === '.' ? Promise.resolve([]) : this.#aliasesIn(posix.dirname(folder));
      this.#aliases.set(folder, aliases);
    }
    return aliases;
  }

  async #readAliases(config: string): Promise<Alias[]> {
    try {
      const json = withoutJsonComments((await this.#snapshot.text(config)) ?? '').replace(/,(?=\s*[}\]])/g, '');
      const { baseUrl, paths } = aliasSchema.parse(JSON.parse(json)).compilerOptions;
      return Object.entries(paths).flatMap(([pattern, targets]) =>
        targets.map((target): Alias => [pattern, posix.join(posix.dirname(config), baseUrl, target)]),
      );
    } catch {
      // It has no aliases, or it is broken, which another rule reports.
      return [];
    }
  }
}
