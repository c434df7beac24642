import type { Finding } from './finding.ts';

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

/** What only the operator may tell the Syringe check. Paths are absolute, as the sandbox works in another folder. */
export interface SyringeSettings {
  executable?: string;
  idaUrl?: string;
  /** Lists of other extensions' hooks. */
  references?: string[];
  /** Whether a person asked for this check by name. Their inputs are then read even if no hook changed. */
  isAsked?: boolean;
}

/** A Syringe hook or patch that a review checked. */
export interface CheckedHook {
  isPatch: boolean;
  file: string;
  line: number;
  name: string;
  address: string;
  size: number;
  /** `0`, an address, or `?`. */
  returns: string[];
  /** Where its findings stand. */
  flagged: Pick<Finding, 'rule' | 'file' | 'line'>[];
}
