import { fileName } from '../../core/paths.ts';
import type { Sides } from './excerpt.ts';

/** It decides which passes read a file. Whatever is not known to be one of the others is logic. */
export type FileKind = 'logic' | 'test' | 'version-bump' | 'docs';

const DOCS =
  /\.(?:md|markdown|mdx|rst|adoc)$|(?:^|\/)(?:readme|licen[sc]e|copying|notice|authors|contributors|changes|changelog|news)(?:\.txt)?$/i;
// This is stricter than the code rules' test for a test: libraries ship code in folders such as `testing/` and `mocks/`.
const TEST =
  /[._-](?:test|spec|e2e|cy)(?:-d)?\.\w+$|(?:^|\/)(?:test_[^/]*\.py|conftest\.py|tests?\.(?:py|rs))$|(?:^|\/)(?:__)?(?:tests?|e2e|cypress|test[-_]?(?:data|fixtures))(?:__)?\//i;
const PIPELINE =
  /^\.github\/workflows\/|(?:^|\/)(?:action\.ya?ml$|(?:docker|container)file[^/]*$|(?:docker-)?compose\.[^/]*ya?ml$)/i;
const AGENT_FILE =
  /(?:^|\/)(?:(?:agents|claude|gemini|skill|copilot-instructions)(?:\.\w+)?\.md$|\.(?:claude|copilot|agents|codex|cursor|gemini|opencode|windsurf|\w+rules)\/)|\.(?:agent|chatmode|prompt|instructions)\.md$|(?:^|\/)(?:agents|commands|prompts|skills)\/.*\.md$/i;
const MANIFEST =
  /^(?:(?:package|composer|jsr|deno)\.json|(?:cargo|pyproject|libs\.versions)\.toml|go\.mod|pom\.xml|gemfile|setup\.cfg|(?:requirements|constraints).*\.(?:txt|in)|.*\.(?:csproj|gemspec)|version(?:\.txt)?)$/i;
const VERSION_NUMBER = /\d+(?:\.\d+)+(?:[-.]?(?:alpha|beta|rc|dev|post|snapshot|a|b)[.\d]*)?/gi;
const VERSION_CONSTANT = /^[\w\s]*\b_*version_*\s*[:=]\s*["']v?\d+\.\d+\.\d+[\w.-]*["'][;,]?\s*$/i;

export function kindOf(file: Sides & { path: string }): FileKind {
  const kind = kindOfPath(file.path);
  return kind === 'logic' && !isAlwaysLogic(file.path) && isVersionBump(file) ? 'version-bump' : kind;
}

export function kindOfPath(path: string): Exclude<FileKind, 'version-bump'> {
  if (isAlwaysLogic(path)) return 'logic';
  if (TEST.test(path)) return 'test';
  return DOCS.test(path) ? 'docs' : 'logic';
}

const isAlwaysLogic = (path: string): boolean => PIPELINE.test(path) || AGENT_FILE.test(path);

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
