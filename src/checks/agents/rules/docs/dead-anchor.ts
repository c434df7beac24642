import { anchorKey } from '../../links.ts';
import { type AgentRule, defineRule, HINT, quote } from '../../rule.ts';
import { doc } from '../../samples.ts';

export const deadAnchor = defineRule<AgentRule>({
  id: 'docs/dead-anchor',
  ...HINT,
  summary: 'A link names a heading that does not exist',
  explanation:
    'Checked between pages of the docs, and only where there are agent files. Separators are ignored, as site generators disagree on them.',
  samples: {
    failing: [{ head: doc('# Set up\nSee [above](#install).'), line: 2 }],
    passing: [{ head: doc('# Set up\nSee [above](#set-up).') }],
  },
  input: 'project',
  *find({ files, project: { hasAgentFiles } }) {
    const anchors = new Map(files.map((file) => [file.path, file.anchors && new Set(['top', '', ...file.anchors])]));
    for (const file of hasAgentFiles ? files : []) {
      for (const { line, path, fragment } of file.anchorLinks) {
        const known = anchors.get(path);
        if (!known || known.has(anchorKey(fragment)) || known.has(anchorKey(fragment.replace(/[-_]\d+$|^L\d.*/, ''))))
          continue;
        yield {
          file: file.path,
          line,
          identity: fragment,
          description: `${path === file.path ? 'This page' : quote(path)} has no heading for ${quote(`#${fragment}`)}.`,
          suggestion: 'Link to a heading that exists.',
        };
      }
    }
  },
});
