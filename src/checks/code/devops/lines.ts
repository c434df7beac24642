import type { Snippet } from './workflow.ts';

/** The lines of a script or a Dockerfile, without comments, and with those that a `\` or `|` continues joined. */
export function logicalLines({ text, line }: Snippet): Snippet[] {
  const lines: Snippet[] = [];
  let open: Snippet | undefined;
  for (const [index, content] of text.split('\n').entries()) {
    const trimmed = content.trim();
    if (trimmed === '' || trimmed.startsWith('#')) continue;
    if (!open) {
      open = { text: '', line: line + index };
      lines.push(open);
    }
    open.text += `${open.text && ' '}${trimmed.replace(/\\$/, '')}`;
    if (!/(?:\\|\S\s*\|)$/.test(trimmed.slice(-10))) open = undefined;
  }
  return lines;
}
