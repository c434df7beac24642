import { extensionOf } from '../../../../core/paths.ts';
import { defineRule } from '../../../../core/rule.ts';
import type { TextRule } from '../../rule.ts';

const OPENING = /^<{7}(?: \S|$)/;
const CLOSING = /^>{7}(?: \S|$)/;
const SEPARATOR = /^={7}$/;
const FENCE = /^ {0,3}(?:```|~~~)/;
const MARKDOWN = new Set(['md', 'mdx', 'mdc', 'markdown']);

// Prompts for coding models borrow git's markers for their edit blocks.
const EDIT_BLOCK_LABEL = /^[<>]{7} (?:SEARCH|REPLACE|ORIGINAL|UPDATED)(?![\w/-])/;

const MESSAGE = {
  description: 'A merge conflict was committed unresolved. Its markers are now part of the file.',
  suggestion: 'Keep the right version of these lines, and delete the markers.',
};

const conflict = (ours: string, theirs: string): string =>
  `${'<'.repeat(7)} HEAD\n${ours}\n${'='.repeat(7)}\n${theirs}\n${'>'.repeat(7)} main\n`;

export const conflictMarker = defineRule<TextRule>({
  id: 'code-quality/conflict-marker',
  severity: 'high',
  confidence: 'high',
  summary: 'A merge conflict marker was left in',
  explanation:
    'Reports each unresolved conflict once, and a labelled marker that a half-finished merge left behind. A line of equals signs alone, an example in a Markdown code fence and a SEARCH/REPLACE edit block are not conflicts.',
  samples: {
    failing: [
      { head: { 'limits.py': conflict('RETRIES = 3', 'RETRIES = 5') }, line: 1 },
      { head: { 'limits.py': `RETRIES = 5\n${'>'.repeat(7)} main\n` }, line: 2 },
    ],
    passing: [
      { head: { 'guide.rst': 'Install\n=======\n' } },
      { head: { 'guide.md': `A conflict:\n\n\`\`\`\n${conflict('ours', 'theirs')}\`\`\`\n` } },
      { head: { 'prompt.txt': conflict('old', 'new').replace('HEAD', 'SEARCH').replace('main', 'REPLACE') } },
    ],
  },

  *find({ path, text }) {
    if (!text.includes('<'.repeat(7)) && !text.includes('>'.repeat(7))) return;
    const isMarkdown = MARKDOWN.has(extensionOf(path));
    let inFence = false;
    let open: { line: number; isCertain: boolean } | undefined;
    for (const [index, content] of text.split('\n').entries()) {
      if (isMarkdown && !open && FENCE.test(content)) inFence = !inFence;
      if (inFence || EDIT_BLOCK_LABEL.test(content)) continue;
      const [line, isLabelled] = [index + 1, content.length > 7];
      if (OPENING.test(content)) {
        if (open?.isCertain) yield { line: open.line, ...MESSAGE };
        open = { line, isCertain: isLabelled };
      } else if (open && SEPARATOR.test(content)) {
        open.isCertain = true;
      } else if (CLOSING.test(content)) {
        if (open || isLabelled) yield { line: open?.line ?? line, endLine: line, ...MESSAGE };
        open = undefined;
      }
    }
    if (open?.isCertain) yield { line: open.line, ...MESSAGE };
  },
});
