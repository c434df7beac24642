import type { Sample } from '../../../../core/rule.ts';
import type { MarkdownFile, Project } from '../../file.ts';
import { type Definition, type FileRule, markdownRule, type Problems } from '../../rule.ts';
import { MARKDOWN_LINTERS } from '../../samples.ts';

type MarkdownLinter = keyof typeof MARKDOWN_LINTERS;

/** A sample that fits any linter: frontmatter, a body, or a change to the text of the valid file. */
interface Sketch {
  fields?: Record<string, string>;
  body?: string;
  edit?(text: string): string;
}

type SharedDefinition = Omit<Definition, 'failing' | 'passing'> & { failing: Sketch; passing: Sketch };

export const WITH_FRONTMATTER: readonly MarkdownLinter[] = ['skills', 'agent', 'prompt'];
export const ALL_MARKDOWN: readonly MarkdownLinter[] = [...WITH_FRONTMATTER, 'claudemd', 'docs'];

/** One rule for each of `linters`, under its own prefix, so that each can be focused on and configured. */
export function share(
  linters: readonly MarkdownLinter[],
  definition: SharedDefinition,
  find: (file: MarkdownFile, project: Project) => Problems,
): FileRule[] {
  return linters.map((linter) => {
    const { kinds, sample } = MARKDOWN_LINTERS[linter];
    const draw = ({ fields, body, edit = (text) => text }: Sketch): Sample['head'] =>
      Object.fromEntries(Object.entries(sample(fields, body)).map(([path, text]) => [path, edit(text)]));
    const { id, failing, passing } = definition;
    return markdownRule(
      kinds,
      { ...definition, id: `${linter}/${id}`, failing: draw(failing), passing: draw(passing) },
      find,
    );
  });
}
