import { define, defineRule, type SyringeRule, source } from '../../rule.ts';

const leavingAddress = (declaration: string) =>
  source(define('0x401003, Unit_Aim, 0x6', declaration, 'R->EAX(&coords);', 'return 0x401009;'));

export const danglingPointer = defineRule<SyringeRule>({
  id: 'syringe/dangling-pointer',
  severity: 'medium',
  confidence: 'high',
  summary: "A local's address is left in a register or on the game's stack",
  explanation:
    'The local is gone when the hook returns. Statics, references, `REF_STACK` variables and whatever a pointer leads to are not locals.',
  samples: {
    failing: [{ ...leavingAddress('CoordStruct coords = Aim();'), line: 4 }],
    passing: [leavingAddress('REF_STACK(CoordStruct, coords, 0x8);')],
  },

  *find({ changed }) {
    for (const hook of changed) {
      for (const { line, local, into } of hook.escapes) {
        yield {
          hook,
          // Hooks that share a body would repeat it.
          oncePer: `${hook.bodyFile}:${line} ${hook.name} ${local} ${into}`,
          bodyLine: line,
          about: `${local}:${into}`,
          description: `\`${hook.name}\` leaves the address of its local \`${local}\` ${into === 'the stack' ? 'on' : 'in'} ${into}. The local is gone when the hook returns, and the game's next calls overwrite it.`,
          suggestion: `Keep the value in a slot of the game's frame (\`REF_STACK\`), or make \`${local}\` static.`,
        };
      }
    }
  },
});
