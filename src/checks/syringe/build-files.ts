import { posix } from 'node:path';
import { extensionOf, fileName } from '../../core/paths.ts';
import type { Snapshot } from '../../core/snapshot.ts';

/** What Visual Studio's project files tell. */
export interface Build {
  /** Of the DLLs. */
  names: string[];
  /** Each source in lower case, and its place in the link order. */
  order: Map<string, number>;
  /** False where a wildcard, a variable or another build system may add sources. */
  isComplete: boolean;
}

const OTHER_BUILD_FILE = /^(?:CMakeLists\.txt|Makefile|meson\.build|xmake\.lua|premake5\.lua)$|\.vcxitems$/i;

export async function readBuildFiles(snapshot: Snapshot, paths: readonly string[]): Promise<Build> {
  const build: Build = { names: [], order: new Map(), isComplete: !paths.some((path) => OTHER_BUILD_FILE.test(path)) };
  for await (const [path, text] of snapshot.texts(paths.filter((path) => extensionOf(path) === 'vcxproj'))) {
    const nameIn = (tag: string): string | undefined => new RegExp(`<${tag}>([^<$]+)<`).exec(text)?.[1];
    build.names.push(nameIn('TargetName') ?? nameIn('ProjectName') ?? fileName(path).replace(/\.\w+$/, ''));
    for (const [, source = ''] of text.matchAll(/<ClCompile\s+Include="([^"]+)"/g)) {
      if (/[*$;]/.test(source)) build.isComplete = false;
      build.order.set(posix.join(posix.dirname(path), source.replaceAll('\\', '/')).toLowerCase(), build.order.size);
    }
  }
  return build;
}

/** The `.cpp` files among `sources` that nothing compiles. None, unless the project files list most of them. */
export function unbuiltAmong(sources: readonly string[], { order, isComplete }: Build): string[] {
  const units = sources.filter((path) => extensionOf(path) === 'cpp');
  const unlisted = units.filter((path) => !order.has(path.toLowerCase()));
  return isComplete && unlisted.length * 2 < units.length ? unlisted : [];
}
