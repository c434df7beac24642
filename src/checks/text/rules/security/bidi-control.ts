import { extensionOf } from '../../../../core/paths.ts';
import { defineRule } from '../../../../core/rule.ts';
import type { TextRule } from '../../rule.ts';

const CONTROL = /[\u202a-\u202e\u2066-\u2069]/;
const OVERRIDE = /[\u202d\u202e]/;
const RIGHT_TO_LEFT_LETTER = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;
const PROSE = new Set('md mdx rst txt po pot xlf xliff arb strings ftl csv tsv srt'.split(' '));
const TRANSLATION = /(?:^|\/)(?:locales?|i18n|l10n|lang|translations?)\//i;

/** A control that is still open at the end of its string or comment reorders the code after it. */
function reordersCode(line: string): boolean {
  if (OVERRIDE.test(line) && !RIGHT_TO_LEFT_LETTER.test(line)) return true;
  const count = (part: string, controls: RegExp): number => part.match(controls)?.length ?? 0;
  const staysOpen = (part: string): boolean =>
    count(part, /[\u202a\u202b\u202d\u202e]/g) > count(part, /\u202c/g) ||
    count(part, /[\u2066-\u2068]/g) > count(part, /\u2069/g);
  return line.split(/["`]|'(?![a-z])|\*\//).some(staysOpen);
}

export const bidiControl = defineRule<TextRule>({
  id: 'security/bidi-control',
  severity: 'high',
  confidence: 'high',
  summary: 'An invisible character changes the order in which code is shown',
  explanation:
    'With bidirectional controls, a reader sees other code than the compiler does. Prose, translations, and controls that are closed again inside their string are left alone.',
  samples: {
    failing: [
      { head: { 'auth.c': 'if (role != "user\u202e \u2066// admins only\u2069 \u2066") grant();\n' }, line: 1 },
    ],
    passing: [
      { head: { 'greeting.c': 'const char *hello = "\u2067\u05e9\u05dc\u05d5\u05dd\u2069";\n' } },
      { head: { 'strip.js': 'const CONTROLS = /[\\u202a-\\u202e]/g;\n' } },
    ],
  },

  *find({ path, text }) {
    if (!CONTROL.test(text) || PROSE.has(extensionOf(path)) || TRANSLATION.test(path)) return;
    for (const [index, line] of text.split('\n').entries()) {
      if (!CONTROL.test(line) || !reordersCode(line)) continue;
      const point = CONTROL.exec(line)?.[0].charCodeAt(0).toString(16).toUpperCase();
      yield {
        line: index + 1,
        description: `This line holds the invisible character U+${point}, which reorders how it is shown. What a reader sees may not be what runs.`,
        suggestion: 'Delete the character, or write it as an escape sequence.',
      };
    }
  },
});
