import { createRequire } from 'node:module';

/** A parser that is loaded on first use. Most files need none of them, and loading costs more than linting. */
function onDemand<T>(name: string): () => T {
  let library: T | undefined;
  return () => {
    library ??= createRequire(import.meta.url)(name) as T;
    return library;
  };
}

export const yaml = onDemand<typeof import('yaml')>('yaml');
export const jsonc = onDemand<typeof import('jsonc-parser')>('jsonc-parser');
export const markdownIt = onDemand<typeof import('markdown-it').default>('markdown-it');
