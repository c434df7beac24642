import { isMapping, quote, textOf } from '../../data.ts';
import { findWrongTypes, marketplaceEntries } from '../../manifest.ts';
import { SOURCE_TYPES } from '../../names.ts';
import { type AgentRule, type DiagnosticInit, defineRule, didYouMean, ERROR, WARNING } from '../../rule.ts';
import { marketplace } from '../../samples.ts';

export const invalidMarketplace = defineRule<AgentRule>({
  id: 'plugin/invalid-marketplace',
  ...ERROR,
  summary: 'A marketplace lacks a required field, or lists a name twice',
  explanation: 'It needs `name`, `owner` and `plugins`, and each plugin a `name` and a whole `source`.',
  samples: {
    failing: [{ head: marketplace([{ name: 'news', source: { source: 'github' } }]), line: 9 }],
    passing: [{ head: marketplace([{ name: 'news', source: { source: 'github', repo: 'acme/news' } }]) }],
  },
  input: 'marketplace',
  *find({ value, file }) {
    const missing = (path: (string | number)[], what: string, name?: unknown): DiagnosticInit => ({
      ...file.locate(path, name),
      description: `The marketplace is refused without ${what}.`,
      suggestion: 'Add it.',
    });
    if (!textOf(value.name)) yield missing(['name'], 'a `name`');
    if (!isMapping(value.owner) || !textOf(value.owner.name))
      yield missing(['owner'], 'an `owner` object with a `name`');
    if (!Array.isArray(value.plugins)) yield missing(['plugins'], 'a `plugins` list');

    const names = new Set<unknown>();
    for (const [index, entry] of marketplaceEntries(value)) {
      const { name, source } = entry;
      const path = ['plugins', index];
      yield* findWrongTypes(entry, file, path);
      if (!name) yield missing([...path, 'name'], 'a `name` for this plugin');
      else if (names.has(name))
        yield {
          ...file.locate([...path, 'name'], name),
          description: `Two plugins are called ${quote(name)}, which the client refuses.`,
          suggestion: 'Rename or remove one.',
        };
      names.add(name);
      if (!isMapping(source)) {
        if (!textOf(source)) yield missing([...path, 'source'], 'a `source` for this plugin', name);
        continue;
      }
      const type = textOf(source.source);
      const required = SOURCE_TYPES.get(type);
      if (!required) {
        yield {
          ...file.locate([...path, 'source'], name),
          ...WARNING,
          description: `${quote(type)} is no known kind of source, so the plugin cannot be installed.`,
          suggestion: didYouMean(type, [...SOURCE_TYPES.keys()]).trim(),
        };
      }
      for (const key of required ?? [])
        if (!textOf(source[key])) yield missing([...path, 'source'], `\`${key}\` in this \`${type}\` source`, name);
    }
  },
});
