// Which files a model's fix may write. The path comes from a model that has read untrusted text.

import { holdsSecrets } from '../../checks/secrets/mask.ts';
import { hasGeneratedHeader, pathClassifier } from '../../core/classify.ts';
import { pathMatcher } from '../../core/globs.ts';
import type { Snapshot } from '../../core/snapshot.ts';
import { isBinary } from '../../core/text.ts';
import { CONFIG_PATHS } from '../config/location.ts';

/** No leading dot rules out `..`, `.git`, `.github` and most tools' settings. Windows reads `GIT~1` as `.git`. */
const PLAIN_NAME = /^(?![. ])[^\p{C}\\:*?"<>|~]{1,200}(?<![. ])$/u;
const STEERS_A_PROCESS =
  /(?:^|\/)(?:(?:AGENTS|CLAUDE)\.md|CODEOWNERS|Jenkinsfile|(?:action|azure-pipelines|bitbucket-pipelines)\.ya?ml)$/i;

export function mayEditOwnFile(path: string): boolean {
  return !holdsSecrets(path) && !CONFIG_PATHS.includes(path);
}

/** Whether a fix may edit or create `path`, which is not the file of its finding. */
export async function mayWriteOtherFile(
  path: string,
  isNew: boolean,
  head: Snapshot,
  ignore: readonly string[],
): Promise<boolean> {
  const names = path.split('/');
  if (path.length > 1000 || !names.every((name) => PLAIN_NAME.test(name))) return false;
  if (holdsSecrets(path) || STEERS_A_PROCESS.test(path)) return false;
  if (pathClassifier(ignore, (await head.text('.gitattributes')) ?? '')(path)) return false;

  for (const depth of names.keys()) {
    const folder = names
      .slice(0, depth)
      .map((name) => `${name}/`)
      .join('');
    const rest = path.slice(folder.length);
    const filtered = patternsIn(await head.text(`${folder}.gitattributes`)).flatMap((line) =>
      /\sfilter=/.test(line) ? line.split(/\s/, 1) : [],
    );
    if (pathMatcher(filtered)(rest)) return false;
    if (isNew && pathMatcher(patternsIn(await head.text(`${folder}.gitignore`)))(rest)) return false;
  }

  const paths = await head.paths();
  // Symlinks and submodules are listed, so nothing can be created through one.
  if (isNew) return !paths.some((other) => collide(other, path));
  const bytes = paths.includes(path) ? await head.bytes(path) : undefined;
  return !!bytes && !isBinary(bytes) && !hasGeneratedHeader((await head.text(path)) ?? '');
}

/** Whether two files cannot both exist, on a file system that ignores case. */
export function collide(a: string, b: string): boolean {
  const [first, second] = [`${a.toLowerCase()}/`, `${b.toLowerCase()}/`];
  return first.startsWith(second) || second.startsWith(first);
}

function patternsIn(text = ''): string[] {
  return text
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => line && !line.startsWith('#'));
}
