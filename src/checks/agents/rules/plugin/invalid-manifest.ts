import { findWrongTypes } from '../../manifest.ts';
import { type AgentRule, defineRule, ERROR, quote, WARNING } from '../../rule.ts';
import { manifest } from '../../samples.ts';

const KEBAB_CASE = /^[a-z\d]+(?:-[a-z\d]+)*$/;

export const invalidManifest = defineRule<AgentRule>({
  id: 'plugin/invalid-manifest',
  ...ERROR,
  summary: 'A manifest has no usable name, or a field of the wrong type',
  explanation: 'Only `name` is required. One that is not kebab-case is a warning, unless it holds a space.',
  samples: {
    failing: [{ head: manifest({ author: 'Acme' }), line: 3 }],
    passing: [{ head: manifest({ author: { name: 'Acme' } }) }],
  },
  input: 'manifest',
  *find({ value, file }) {
    yield* findWrongTypes(value, file);
    const { name } = value;
    if (name === undefined || name === '')
      yield {
        ...file.locate(['name']),
        description: 'The manifest has no `name`, so the plugin does not load.',
        suggestion: 'Add a kebab-case `name`.',
      };
    else if (typeof name === 'string' && !KEBAB_CASE.test(name)) {
      const isRefused = /\s/.test(name);
      yield {
        ...file.locate(['name'], name),
        ...(isRefused ? ERROR : WARNING),
        description: `The name ${quote(name)} is not kebab-case, ${isRefused ? 'so the plugin does not load' : 'which some marketplaces refuse'}.`,
        suggestion: 'Use lower-case letters, digits and hyphens. `displayName` takes any text.',
      };
    }
  },
});
