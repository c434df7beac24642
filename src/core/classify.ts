import type { Exclusion } from './change.ts';
import { pathMatcher } from './globs.ts';
import { extensionOf, fileName } from './paths.ts';

const LOCK_FILE =
  /\.lock(?:b|file)?$|[.-]lock\.(?:json|ya?ml|hcl)$|^(?:npm-shrinkwrap\.json|go\.(?:work\.)?sum|package\.resolved)$/i;
const VENDORED_FOLDER =
  /(?:^|\/)(?:node_modules|bower_components|vendor|vendored|third[_-]?party|3rdparty|site-packages|\.yarn|Pods)\//i;
const GENERATED_PATH =
  /(?:^|\/)(?:dist|generated|__generated__|__snapshots__)\/|(?:[.-]min\.(?:[cm]?js|css)|\.(?:[cm]?js|css)\.map|\.snap|\.pb\.(?:go|cc|h)|_pb2(?:_grpc)?\.pyi?|_pb\.(?:js|ts|d\.ts)|[._]generated\.\w+|\.g\.(?:dart|cs)|\.designer\.cs)$/i;
const GENERATED_HEADER =
  /^\W{1,8}(?:@generated\b|<auto-?generated|.{0,80}generated\b.{0,160}\bdo not (?:edit|modify)|do not (?:edit|modify)\b.{0,160}generated\b)/im;
const HEADER_LENGTH = 1000;
const LEADING_COMMENTS = /^(?:\s|\/\*[\s\S]*?\*\/|(?:\/\/|#(?![a-z])|--).*)*/;
const LEADING_COMMENTS_LENGTH = 8000;

const DATA_EXTENSIONS = new Set(
  `csv tsv psv json jsonl ndjson json5 geojson topojson har sarif xml xsd xlf xliff plist yaml yml svg ipynb map snap log
  dat data arff ttl nt rdf owl kml gpx obj ply stl gltf fa fasta vcf ics dic aff po pot txt text md markdown mdx rst adoc
  org tex bib rtf srt vtt eps ps pdf diff patch golden`.split(/\s+/),
);
const RUNS_DESPITE_EXTENSION =
  /^\.github\/|(?:^|\/)(?:action\.ya?ml|\.gitlab-ci\.yml|package\.json|pom\.xml|CMakeLists\.txt|requirements[^/]*\.txt)$/i;

// These run with a NUL byte in a comment, so one must not pass them off as binary.
const SCRIPT_EXTENSIONS = new Set(
  'js jsx mjs cjs ts tsx mts cts vue svelte html py go rs java kt kts scala groovy gradle cs swift dart rb php pl lua sh bash ps1 sql c cc cpp cxx h hpp'.split(
    ' ',
  ),
);

export function hasScriptExtension(path: string): boolean {
  return SCRIPT_EXTENSIONS.has(extensionOf(path));
}

export function isScript(path: string, text: string): boolean {
  // `.ts` and `.mts` are also video streams, which do not decode to mostly printable text.
  const unprintable = text.slice(0, HEADER_LENGTH).replace(/[\s\x20-\x7e\u0100-\uffff]/g, '').length;
  return hasScriptExtension(path) && unprintable < Math.min(text.length, HEADER_LENGTH) / 4;
}

export function hasGeneratedHeader(text: string): boolean {
  // The header can stand below a licence: https://github.com/segmentio/golines/pull/137
  const comments = LEADING_COMMENTS.exec(text.slice(0, LEADING_COMMENTS_LENGTH))?.[0] ?? '';
  return GENERATED_HEADER.test(text.slice(0, Math.max(HEADER_LENGTH, comments.length)));
}

/** Whether a file can hold code. Every kind does that is not known to be data or prose. */
export function isSource(path: string): boolean {
  return RUNS_DESPITE_EXTENSION.test(path) || !DATA_EXTENSIONS.has(extensionOf(path));
}

/** Tells from a path alone why a file is not reviewed. `gitAttributes` is the text of the top `.gitattributes`. */
export function pathClassifier(
  ignore: readonly string[],
  gitAttributes: string,
): (path: string) => Exclusion | undefined {
  const isIgnored = pathMatcher(ignore);
  const generated = attributeReader(gitAttributes, 'linguist-generated');
  const vendored = attributeReader(gitAttributes, 'linguist-vendored');
  return (path) => {
    if (isIgnored(path)) return 'ignored';
    if (LOCK_FILE.test(fileName(path))) return 'lock';
    if (vendored(path) ?? VENDORED_FOLDER.test(path)) return 'vendored';
    if (generated(path) ?? GENERATED_PATH.test(path)) return 'generated';
    return undefined;
  };
}

function attributeReader(gitAttributes: string, name: string): (path: string) => boolean | undefined {
  const settings = gitAttributes.split('\n').flatMap((line) => {
    const [pattern = '#', ...attributes] = line.trim().split(/\s+/);
    const isSet = attributes.some((attribute) => attribute === name || attribute === `${name}=true`);
    const isUnset = attributes.some((attribute) => attribute === `-${name}` || attribute === `${name}=false`);
    return (isSet || isUnset) && !pattern.startsWith('#') ? [{ isSet, matches: pathMatcher([pattern]) }] : [];
  });
  return (path) => settings.findLast(({ matches }) => matches(path))?.isSet;
}
