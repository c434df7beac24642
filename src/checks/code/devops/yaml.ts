import { createRequire } from 'node:module';

/** The YAML parser, loaded when the first file needs it. */
export function loadYaml(): typeof import('yaml') {
  return createRequire(import.meta.url)('yaml');
}
