import { fileName } from '../../../../core/paths.ts';
import { lineInBlock } from '../../parse/markdown.ts';
import { type AgentRule, defineRule, quote, WARNING } from '../../rule.ts';
import { memory } from '../../samples.ts';
import { parentOf, resolvePath } from '../../tree.ts';

const IMPORT = /(?<=^|\s)@((?:\.{1,2}\/)*[\w.-][\w./-]*)/g;

export const deadImport = defineRule<AgentRule>({
  id: 'claudemd/dead-import',
  ...WARNING,
  summary: 'An `@` import names no file',
  explanation:
    'Imports in code, from the home folder or of files that git ignores are left alone, as are `@people` and `@scoped/packages`.',
  samples: {
    failing: [{ head: memory('@docs/style.md'), line: 1 }],
    passing: [{ head: memory('Use @types/node, and write imports as `@docs/style.md`.') }],
  },
  *find({ file, project }) {
    if (file.client !== 'claude' && fileName(file.path) !== 'GEMINI.md') return;
    for (const block of file.markdown.blocks) {
      const prose = block.text.replace(/`[^`]*`|<!--[\s\S]*?(?:-->|$)/g, (code) => code.replace(/[^\n]/g, '_'));
      for (const { 1: match = '', index } of prose.matchAll(IMPORT)) {
        // People, packages and decorators also follow an `@`.
        const written = match.replace(/\.+$/, '');
        const isPath = /^\.{1,2}\/|\.(?:md|mdc|txt|json|ya?ml|toml)$|^README$/i.test(written);
        const target = isPath ? resolvePath(parentOf(file.path), written) : undefined;
        if (target === undefined || !project.isMissing(target)) continue;
        const elsewhere = project.tree.inOtherCase(target) ?? project.tree.endingWith(written)[0];
        yield {
          line: lineInBlock(block, index),
          identity: written,
          description: `The import ${quote(`@${written}`)} names no file, so nothing is loaded. Imports start from the importing file's folder.`,
          suggestion: elsewhere ? `The file is at ${quote(elsewhere)}.` : 'Mend the path, or remove the import.',
        };
      }
    }
  },
});
