import type { Mapping } from '../data.ts';

interface PlainYaml {
  value: Mapping;
  /** The index of each key's line. */
  lines: Map<string, number>;
}

const QUOTED = `'[^']*'|"[^"\\\\]*"`;
const ENTRY = new RegExp(
  `^([A-Za-z][\\w-]{0,99}): +(?:(${QUOTED})|\\[((?:${QUOTED})(?:, ?(?:${QUOTED})){0,200})\\]|([A-Za-z].*))$`,
);
const ITEM = new RegExp(QUOTED, 'g');
const KEYWORD = /^(?:true|false|null)$/i;
/** Matches a comment, a nested key or unusual whitespace. */
const NEEDS_PARSER = / #|: |[: ]$|[^\S ]/;

/**
 * Reads the commonest frontmatter, one line of text or one list of quoted texts for each key, at a tenth of the
 * parser's cost. Returns undefined for anything else, including invalid YAML. A property test compares the two.
 */
export function readPlainYaml(source: readonly string[]): PlainYaml | undefined {
  const plain: PlainYaml = { value: {}, lines: new Map() };
  for (const [at, line] of source.entries()) {
    if (line === '') continue;
    const [, key, quoted, list, bare] = (/\p{Cc}/u.test(line) ? undefined : ENTRY.exec(line)) ?? [];
    if (!key || KEYWORD.test(key) || plain.lines.has(key) || (bare && NEEDS_PARSER.test(bare))) return undefined;
    const isFlag = bare === 'true' || bare === 'false';
    if (bare && !isFlag && KEYWORD.test(bare)) return undefined;
    plain.value[key] = isFlag
      ? bare === 'true'
      : (bare ?? quoted?.slice(1, -1) ?? list?.match(ITEM)?.map((item) => item.slice(1, -1)));
    plain.lines.set(key, at);
  }
  return plain;
}
