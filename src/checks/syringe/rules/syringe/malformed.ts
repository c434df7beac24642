import { define, defineRule, type SyringeRule, source } from '../../rule.ts';

export const malformed = defineRule<SyringeRule>({
  id: 'syringe/malformed',
  severity: 'high',
  confidence: 'high',
  summary: 'A hook or patch macro cannot be read',
  explanation:
    'Such a macro is checked by no other rule. It is a warning where only a value is unknown, such as an address from a header. A macro of the same name in a project without Syringe hooks is left alone.',
  samples: {
    failing: [{ ...source(define('0x401003, Unit_Load')), line: 1 }],
    passing: [source('DEFINE_HOOK(on_start, void (*)(int));\n')],
  },

  *find({ malformed }) {
    for (const { file, line, spelling, text, problem, isBroken } of malformed) {
      yield {
        file,
        line,
        identity: text,
        severity: isBroken ? 'high' : 'medium',
        description: `This \`${spelling}\` cannot be checked: ${problem}.`,
        suggestion: isBroken ? 'Mend the macro.' : 'Write the value out, or define it in this file.',
      };
    }
  },
});
