import { boundary } from './syringe/boundary.ts';
import { danglingPointer } from './syringe/dangling-pointer.ts';
import { jumpIntoHook } from './syringe/jump-into-hook.ts';
import { malformed } from './syringe/malformed.ts';
import { overlap } from './syringe/overlap.ts';
import { relativeInstruction } from './syringe/relative-instruction.ts';
import { returnConflict } from './syringe/return-conflict.ts';
import { shadowed } from './syringe/shadowed.ts';
import { stacked } from './syringe/stacked.ts';
import { tooSmall } from './syringe/too-small.ts';
import { unresolvedReturn } from './syringe/unresolved-return.ts';
import { variable } from './syringe/variable.ts';

export const MACHINE_RULES = [boundary, jumpIntoHook, relativeInstruction, variable];

export const RULES = [
  tooSmall,
  overlap,
  returnConflict,
  stacked,
  shadowed,
  danglingPointer,
  ...MACHINE_RULES,
  unresolvedReturn,
  malformed,
];
