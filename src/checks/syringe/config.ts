import * as z from 'zod';
import { choice } from '../../core/config/values.ts';

/** The macros that declare a Syringe hook or a patch. */
export const MACRO_NAMES = [
  'DEFINE_HOOK',
  'DEFINE_HOOK_AGAIN',
  'DEFINE_NAKED_HOOK',
  'DEFINE_JUMP',
  'DEFINE_FUNCTION_JUMP',
  'DEFINE_DYNAMIC_JUMP',
  'DEFINE_PATCH',
  'DEFINE_PATCH_TYPED',
  'DEFINE_DYNAMIC_PATCH',
  'DEFINE_DYNAMIC_PATCH_TYPED',
] as const;
export type MacroName = (typeof MACRO_NAMES)[number];

const repositoryPath = z
  .string()
  .min(1)
  .max(500)
  .refine((path) => !/^[/\\]|:|(?:^|[/\\])\.\.(?:[/\\]|$)/.test(path), 'expected a path inside the repository');

/** Only the operator may name the executable and the IDA server, so they have no keys here. */
export const syringeSection = z
  .strictObject({
    loader: choice(['classic', 'syringe-ex'])
      .default('classic')
      .describe('The loader that players use. SyringeEx relocates stolen branches, and the classic one does not.'),
    aliases: z
      .record(z.string().regex(/^[A-Za-z_]\w{0,99}$/), z.enum(MACRO_NAMES))
      .default({})
      .describe('Other names for the hook and patch macros, such as `ASMJIT_PATCH: DEFINE_HOOK`.'),
    references: z
      .array(repositoryPath)
      .max(50)
      .default([])
      .describe("Lists of other extensions' hooks, as paths in the repository."),
    dll: z
      .string()
      .min(1)
      .max(200)
      .optional()
      .describe("This project's DLL, whose entries in a list are its own. Found by itself unless set."),
  })
  .prefault({})
  .describe('The check of Syringe hooks.');

export type SyringeConfig = z.output<typeof syringeSection>;
