import { extensionOf } from '../../core/paths.ts';

const CPP_EXTENSIONS = new Set('cpp cc cxx c++ c h hh hpp hxx inl ipp inc ixx cppm'.split(' '));

export function isCpp(path: string): boolean {
  return CPP_EXTENSIONS.has(extensionOf(path));
}
