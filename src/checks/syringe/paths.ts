import { extensionOf } from '../../core/paths.ts';

const CPP_EXTENSIONS = new Set('cpp cc cxx c h hh hpp hxx inl ipp inc ixx cppm'.split(' '));

const anyCase = (text: string): string => text.replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);

/** Patterns for `ignore` that leave C++ alone in a change. */
export const ALL_BUT_CPP = ['*', `!*.{${[...CPP_EXTENSIONS].map(anyCase).join(',')}}`];

export function isCpp(path: string): boolean {
  return CPP_EXTENSIONS.has(extensionOf(path));
}
