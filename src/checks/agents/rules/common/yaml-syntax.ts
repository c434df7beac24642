import { quote } from '../../data.ts';
import { editField, type MarkdownFile, placeOfField, singleQuoted } from '../../file.ts';
import { ERROR, type FileRule, type Problem, WARNING } from '../../rule.ts';
import { share, WITH_FRONTMATTER } from './share.ts';

function* findInvalidYaml({ frontmatter, kind, client }: MarkdownFile): Iterable<Problem> {
  if (kind === 'prompt') return;
  for (const { line, endLine, message, repair, isDuplicate } of frontmatter?.faults ?? []) {
    const isTolerated = repair !== undefined || isDuplicate || client === 'other';
    yield {
      line,
      endLine,
      severity: isTolerated ? 'medium' : 'high',
      identity: message,
      description: `The frontmatter is not valid YAML: ${message}. ${
        isTolerated ? 'Strict clients skip the file without a word.' : 'None of its fields takes effect.'
      }`,
      suggestion: repair
        ? 'Put the value in quotes.'
        : 'Mend the YAML. Text over several lines belongs in an indented `|` block.',
      fix: repair?.fix,
    };
  }
}

function* findTruncated(file: MarkdownFile): Iterable<Problem> {
  for (const key of ['description', 'when_to_use', 'argument-hint']) {
    if (!(key in file.fields) || file.kind === 'prompt') continue;
    const { line, endLine } = placeOfField(file, key);
    // Inside quotes or a block, a `#` is text.
    if (/^[^:]*:\s+["'|>]/.test(file.lines.slice(line - 1, endLine).join('\n'))) continue;
    const last = file.lines[endLine - 1] ?? '';
    const value = file.fields[key] ?? '';
    // A comment has a space after its mark. `#12` and `#general` are part of the sentence.
    const cut = last.search(/[ \t]#/);
    const lost = last.slice(cut + 1).trimEnd();
    if (
      typeof value !== 'string' ||
      cut === -1 ||
      !/^#[^\s#]/.test(lost) ||
      value.includes(lost.split(/\s/, 1)[0] ?? '')
    )
      continue;
    yield {
      line: endLine,
      identity: key,
      description: `YAML takes ${quote(lost)} for a comment, so \`${key}\` ends before it.`,
      suggestion: 'Put the value in quotes.',
      fix: editField(file, key, (source) =>
        source.replace(/(:\s+)(\S[\s\S]*)$/, (_, gap, text) => gap + singleQuoted(text.trimEnd())),
      ),
    };
  }
}

export const yamlSyntaxRules: FileRule[] = [
  ...share(
    WITH_FRONTMATTER,
    {
      id: 'invalid-yaml',
      ...ERROR,
      fixable: true,
      summary: 'The frontmatter is not valid YAML',
      explanation:
        'A warning where lenient clients recover, as from a colon in an unquoted value. The fix adds quotes and changes no word.',
      failing: { fields: { description: 'Use when: a digest is due.' } },
      passing: { fields: { description: '"Use when: a digest is due."' } },
    },
    findInvalidYaml,
  ),
  ...share(
    WITH_FRONTMATTER,
    {
      id: 'truncated-value',
      ...WARNING,
      fixable: true,
      summary: 'A `#` cuts a value short',
      explanation:
        'After a space, `#` starts a YAML comment. A real comment, with a space after the mark, is left alone.',
      failing: { fields: { description: 'Use when posting to #general or any other channel.' } },
      passing: { fields: { description: 'Use when writing C# code. # Keep this short.' } },
    },
    findTruncated,
  ),
];
