import { shorten } from '../../../../core/words.ts';
import { define, defineRule, type SyringeRule, source } from '../../rule.ts';

export const unresolvedReturn = defineRule<SyringeRule>({
  id: 'syringe/unresolved-return',
  severity: 'low',
  confidence: 'high',
  summary: 'A return value cannot be worked out from the source',
  explanation:
    'It is listed as `?`, and is not checked. Constants from headers and addresses of functions are such values.',
  samples: {
    failing: [{ ...source(define('0x401003, Unit_Load, 0x6', 'return Tables::Next(R);')), line: 3 }],
    passing: [source(define('0x401003, Unit_Load, 0x6', 'return R->Origin() + 0x6;'))],
  },

  *find({ changed }) {
    for (const hook of changed) {
      const { line, text } = hook.exits.find(({ target }) => target === undefined) ?? {};
      if (!line) continue;
      const subject =
        text === undefined
          ? `No body named \`${hook.name}\` was found`
          : `\`${hook.name}\` returns \`${shorten(text, 100)}\`, whose value this file does not give`;
      yield {
        hook,
        // Hooks that share a body would repeat it.
        oncePer: `${hook.bodyFile}:${line} ${subject}`,
        bodyLine: line,
        description: `${subject}, so where the game goes on is not checked.`,
        suggestion: 'If it is an address in the game, name it in a local enum or constant.',
      };
    }
  },
});
