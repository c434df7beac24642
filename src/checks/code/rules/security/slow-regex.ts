import { createRequire } from 'node:module';
import { plural } from '../../../../core/words.ts';
import { reportCap } from '../../../caps.ts';
import { type CodeRule, defineRule, js, py, quote, type Source } from '../../rule.ts';

// Exponential time needs a repeated group, so only such patterns are worth loading the analyzer for.
const REPEATED_GROUP = /(?<!\\)\)(?:[*+]|\{\d*,\})/;
const MAX_PATTERN_LENGTH = 1000;

function* patternsIn(file: Source) {
  if (file.language === 'javascript') {
    for (const node of file.all('regex')) {
      const end = node.text.lastIndexOf('/');
      yield { node, source: node.text.slice(1, end), flags: node.text.slice(end + 1) };
    }
  }
  const compilers = /^(?:RegExp|re\.(?:compile|match|fullmatch|search|sub|split|findall|finditer))$/;
  for (const { node, name, args } of file.calls(compilers)) {
    const written = file.stringOf(args[0]);
    if (written === undefined || !args[0] || /VERBOSE|re\.X\b/.test(node.text)) continue;
    const isRaw = /^r['"]/i.test(file.valueBehind(args[0]).text);
    const source = (isRaw ? written : written.replaceAll('\\\\', '\\'))
      .replaceAll('(?P<', '(?<')
      .replaceAll('\\Z', '$');
    yield { node, source: name === 're.fullmatch' ? `^(?:${source})$` : source, flags: '' };
  }
}

/** A character whose repetition takes exponential time, if there is one. */
function slowCharacter({ source, flags }: { source: string; flags: string }): string | undefined {
  if (source.length > MAX_PATTERN_LENGTH) {
    reportCap(
      'security/slow-regex',
      `A regular expression of over ${plural(MAX_PATTERN_LENGTH, 'character')} was not analysed.`,
    );
    return undefined;
  }
  if (!REPEATED_GROUP.test(source)) return undefined;
  const { analyse }: typeof import('scslre') = createRequire(import.meta.url)('scslre');
  try {
    return analyse({ source, flags }, { reportTypes: { Move: false } }).reports.find(({ exponential }) => exponential)
      ?.character.pick;
  } catch {
    // Python has syntax that JavaScript lacks, such as possessive quantifiers.
    return undefined;
  }
}

export const slowRegex = defineRule<CodeRule>({
  id: 'security/slow-regex',
  severity: 'medium',
  confidence: 'high',
  summary: 'A regular expression can take exponential time',
  explanation:
    'A few dozen characters of input then stall the process. Patterns that are merely quadratic are not reported, and Go has no such patterns.',
  languages: { javascript: REPEATED_GROUP, python: REPEATED_GROUP },
  samples: {
    failing: [
      js('const NAME = /^(\\w+\\s?)*$/;').failsAt(1),
      py('import re', 'NAME = re.compile(r"^(?P<word>[a-z]+)+$")').failsAt(2),
    ],
    passing: [js('const NAME = /^\\w+(\\s\\w+)*$/;'), py('import re', 'SLUG = re.compile(r"^[a-z]+(-[a-z]+)*$")')],
  },

  *find(source) {
    for (const pattern of patternsIn(source)) {
      const character = slowCharacter(pattern);
      if (character === undefined) continue;
      yield {
        node: pattern.node,
        identity: pattern.source,
        description: `This pattern can match a run of ${quote(JSON.stringify(character))} in many ways, and tries them all before it fails. Each further character doubles the time.`,
        suggestion:
          'Remove the inner repetition, or make each round of the group start with a character that the rest of it cannot match.',
      };
    }
  },
});
