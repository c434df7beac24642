import { isClientFolder, mayBeAgentFile } from '../../checks/agents/discover.ts';
import { formatOf, isFixturePath, isTestPath } from '../../checks/code/languages.ts';
import { fileName } from '../../core/paths.ts';
import type { Sides } from './excerpt.ts';

/** It decides which passes read a file. Whatever is not known to be one of the others is logic. */
export type FileKind = 'logic' | 'test' | 'version-bump' | 'docs';

const DOCS =
  /\.(?:md|markdown|mdx|rst|adoc)$|(?:^|\/)(?:readme|licen[sc]e|copying|notice|authors|contributors|changes|changelog|news)(?:\.txt)?$/i;
// Libraries ship code in folders with these names, so such a folder alone does not make a file a test.
const AMBIGUOUS_FOLDER = /(?<=^|\/)(?:testing|specs?|mocks?|snapshots?|test[-_]?utils?)\//gi;
const MANIFEST =
  /^(?:(?:package|composer|jsr|deno)\.json|(?:cargo|pyproject|libs\.versions)\.toml|go\.mod|pom\.xml|gemfile|setup\.cfg|(?:requirements|constraints).*\.(?:txt|in)|.*\.(?:csproj|gemspec)|version(?:\.txt)?)$/i;
const VERSION_NUMBER = /\d+(?:\.\d+)+(?:[-.]?(?:alpha|beta|rc|dev|post|snapshot|a|b)[.\d]*)?/gi;
const VERSION_CONSTANT = /^[\w\s]*\b_*version_*\s*[:=]\s*["']v?\d+\.\d+\.\d+[\w.-]*["'][;,]?\s*$/i;

export function kindOf(file: Sides & { path: string }): FileKind {
  const { path } = file;
  const format = formatOf(path);
  if (!isFixturePath(path) && (format === 'workflow' || format === 'dockerfile' || instructsAgents(path)))
    return 'logic';
  if (isTestPath(path.replace(AMBIGUOUS_FOLDER, ''))) return 'test';
  if (DOCS.test(path)) return 'docs';
  return isVersionBump(file) ? 'version-bump' : 'logic';
}

function instructsAgents(path: string): boolean {
  const folders = path.split('/').slice(0, -1);
  return (
    // The agent linters also read `docs/`, which is written for people.
    mayBeAgentFile(path.replace(/(?<=^|\/)docs\//g, '')) ||
    /^(?:agents|claude|gemini)\b.*\.md$/i.test(fileName(path)) ||
    folders.some((folder) => /^(?:skills|\.\w*rules|\.windsurf)$/.test(folder) || isClientFolder(folder))
  );
}

function isVersionBump({ path, hunks, lines, baseLines }: Sides & { path: string }): boolean {
  const isManifest = MANIFEST.test(fileName(path));
  return hunks.every(
    ({ baseStart, baseCount, headStart, headCount }) =>
      baseCount === headCount &&
      lines.slice(headStart - 1, headStart - 1 + headCount).every((text, offset) => {
        const before = baseLines[baseStart - 1 + offset] ?? '';
        return (
          Math.max(text.length, before.length) < 300 &&
          (isManifest || VERSION_CONSTANT.test(text)) &&
          text.replace(VERSION_NUMBER, '0') === before.replace(VERSION_NUMBER, '0')
        );
      }),
  );
}
